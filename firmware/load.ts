import { basename, resolve } from 'node:path';
import type { FlashImage } from '../chip/memory';
import { InputError } from '../support/input-error';
import { decodeText } from '../support/text-file';
import { type BuildFile, findBuildFiles } from './build-files';
import type { FileKind } from './file-kinds';
import { CodeSpace } from './image/code-space';
import { fitToFlash } from './image/flash-image';
import { readHex } from './image/hex';
import type { DebugInfo, Program } from './program';
import { readSdccBuild } from './sdcc/build';
import { matchesImage, sdccDebugInfo } from './sdcc/debug-info';
import { Folders } from './sources/folders';
import { SourceFinder, type SourceOptions } from './sources/source-finder';

export type LoadOptions = SourceOptions;

const NO_DEBUG_INFO: DebugInfo = { files: [], lines: [], routines: [], labels: [], globals: [] };
const CODE_KINDS: readonly FileKind[] = ['hex', 'binary'];
const DEBUG_KINDS: readonly FileKind[] = ['cdb', 'sdcc-map'];

function byPreference(files: readonly BuildFile[], kinds: readonly FileKind[]): BuildFile[] {
  return kinds.flatMap((kind) => files.filter((file) => file.kind === kind));
}

function codeOf({ kind, bytes, path }: BuildFile): CodeSpace {
  if (kind === 'hex') return readHex(decodeText(bytes), path);
  const code = new CodeSpace();
  code.put(0, bytes, { file: path });
  return code;
}

interface Context {
  readonly files: readonly BuildFile[];
  readonly image: FlashImage;
  readonly sources: SourceFinder;
  readonly folders: Folders;
}

/** Undefined if the file describes other code. */
function debugInfoOf(file: BuildFile, { files, image, sources, folders }: Context): DebugInfo | undefined {
  const cdb = file.kind === 'cdb' ? file : undefined;
  const build = readSdccBuild({ cdb, map: files.find(({ kind }) => kind === 'sdcc-map') }, image, sources, folders);
  return matchesImage(build) ? sdccDebugInfo(build) : undefined;
}

/** Opens any file of a build, and finds the others. Anything wrong with the named file is an `InputError`. */
export function loadProgram(path: string, options: LoadOptions = {}): Program {
  const folders = new Folders();
  const files = findBuildFiles(path, resolve(path), folders);
  const [named] = files;
  const codeFile = CODE_KINDS.includes(named.kind) ? named : byPreference(files, CODE_KINDS).at(0);
  if (!codeFile) {
    throw new InputError(
      'This file describes a program but holds no code. Put the HEX file of the same name beside it.',
      {
        file: path,
      },
    );
  }
  const { image, warnings } = fitToFlash(codeOf(codeFile), codeFile.path);

  for (const file of byPreference(files, DEBUG_KINDS)) {
    const sources = new SourceFinder(file.path, options, folders);
    try {
      const info = debugInfoOf(file, { files, image, sources, folders });
      if (info) return { path, image, ...info, warnings: [...warnings, ...sources.warningsAbout(info.files)] };
      warnings.push(
        `${basename(file.path)} is from another build than ${basename(codeFile.path)}, so it is not used. Build again.`,
      );
    } catch (error) {
      if (!(error instanceof InputError) || file === named) throw error;
      warnings.push(`${error.message} The program runs without this file.`);
    }
  }
  return { path, image, ...NO_DEBUG_INFO, warnings };
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { InputError } from '../support/input-error';
import { readTextFile } from '../support/text-file';
import type { BuildHost, BuildResult } from './build';
import { findExecutable, searchPath } from './find-executable';
import { readMemoryUse } from './memory-use';

/** UV4 ends with 0 after a clean build, and with this after one that has only warnings. */
const STATUS_WARNINGS = 1;

interface UvisionProject {
  /** The `.uvproj` file, absolute. */
  readonly file: string;
  /** Without one, uVision builds the target that it last had open. */
  readonly target?: string;
}

interface UvisionHost extends BuildHost {
  /** From `findUvision`. */
  readonly uvisionFolder: string;
}

function usualInstallations(): string[] {
  const parents = [process.env.SystemDrive, process.env.LOCALAPPDATA];
  return parents.flatMap((parent) => (parent ? ['Keil_v5', 'Keil'].map((name) => path.join(parent, '/', name)) : []));
}

/** The folder of UV4.exe. `hint` may be that folder, the one above it, or the program itself. */
export function findUvision(hint = ''): string {
  const folders = hint
    ? [hint, path.join(hint, 'UV4'), path.dirname(hint)]
    : [...searchPath(), ...usualInstallations().map((folder) => path.join(folder, 'UV4'))];
  const program = findExecutable('UV4', folders);
  if (program) return path.dirname(program);
  throw new InputError(`Keil uVision was not found${hint && ` at ${hint}`}. Set lpc91x.keilPath to its folder.`);
}

/**
 * Gives each message of a build log an absolute path. The linker's name no file and go on over indented lines, so
 * each becomes one line about the project file.
 */
export function placeMessages(log: string, projectFile: string): string[] {
  const linkerMessage = /^\*\*\* (?:FATAL )?(ERROR|WARNING) (L\d+): (.*(?:\n[ \t]+\S.*)*)/gm;
  const absolute = (file: string) => path.resolve(path.dirname(projectFile), file.replaceAll('\\', '/'));
  return log
    .replace(/\r\n?/g, '\n')
    .replace(/^.+?(?=\(\d+\): (?:fatal )?(?:error|warning) )/gm, absolute)
    .replace(linkerMessage, (_, severity: string, code: string, text: string) => {
      const details = text.replace(/\s*\n\s*/g, '; ').replace(/ +/g, ' ');
      return `${projectFile}(1): ${severity.toLowerCase()} ${code}: ${details}`;
    })
    .trimEnd()
    .split('\n');
}

/** Runs uVision without its window. It prints nothing, so the messages come from its log once it has ended. */
export async function buildWithUvision({ file, target }: UvisionProject, host: UvisionHost): Promise<BuildResult> {
  if (!existsSync(file))
    throw new InputError('There is no such project. Check "uvisionProject" in tasks.json.', { file });
  const logFolder = mkdtempSync(path.join(tmpdir(), 'lpc91x-'));
  const logFile = path.join(logFolder, 'build.log');
  const args = ['-b', file, ...(target ? ['-t', target] : []), '-j0', '-o', logFile];
  host.log(`> UV4 ${args.join(' ')}`);
  try {
    const options = { cwd: path.dirname(file), signal: host.signal, stdio: 'ignore', windowsHide: true } as const;
    const [status] = (await once(spawn(path.join(host.uvisionFolder, 'UV4'), args, options), 'close')) as [
      number | null,
    ];
    if (!existsSync(logFile)) {
      throw new InputError(`uVision ended with status ${status} and no log. Open the project in uVision.`, { file });
    }
    const log = readTextFile(logFile);
    for (const line of placeMessages(log, file)) host.log(line);
    return { succeeded: status === 0 || status === STATUS_WARNINGS, memory: readMemoryUse(log) };
  } finally {
    rmSync(logFolder, { recursive: true, force: true });
  }
}

import { existsSync } from 'node:fs';
import path from 'node:path';
import { sharedDepth } from '../../support/shared-depth';
import { readFileBytes } from '../../support/text-file';

/**
 * Files that show where a build is. uVision's own output has no extension, and it writes a HEX file only on
 * request, so that build is found by its linker command file or its map.
 */
export const BUILD_FILES = '**/*.{ihx,IHX,hex,HEX,omf,OMF,lnp,LNP,m51,M51}';

/** The files of one build that can be launched, best first. */
const PROGRAM_EXTENSIONS = ['', '.ihx', '.omf', '.hex'];

const withoutExtension = (file: string) => file.slice(0, file.length - path.extname(file).length);

/** Empty for a file that is absent or unreadable, and for a folder. */
function contentOf(file: string): string {
  try {
    return Buffer.from(readFileBytes(file)).toString('latin1');
  } catch {
    return '';
  }
}

/** Keil's object files begin with a dependency record, or else with a module header. */
const isKeilObject = (file: string) => [0x70, 0x02].includes(contentOf(file).charCodeAt(0));

/** One program for each build that the files matching `BUILD_FILES` belong to. */
export function programsAmong(files: readonly string[]): string[] {
  return [...new Set(files.map(withoutExtension))].sort().flatMap((stem) => {
    const candidates = PROGRAM_EXTENSIONS.flatMap((extension) => [stem + extension, stem + extension.toUpperCase()]);
    return candidates.find((file) => (file === stem ? isKeilObject(file) : existsSync(file))) ?? [];
  });
}

function highest(programs: readonly string[], score: (program: string) => number | boolean): readonly string[] {
  const scores = programs.map((program) => Number(score(program)));
  const best = Math.max(...scores);
  return programs.filter((_, index) => scores[index] === best);
}

/** The programs that a file most likely belongs to: the nearest, and of those the ones whose debug data name it. */
export function programsFor(file: string, programs: readonly string[]): readonly string[] {
  const name = path.basename(file).toLowerCase();
  const namesFile = (program: string) =>
    withoutExtension(program) === withoutExtension(file) ||
    [`${withoutExtension(program)}.cdb`, program].some((data) => contentOf(data).toLowerCase().includes(name));
  const nearest = highest(programs, (program) => sharedDepth(path.dirname(program), path.dirname(file)));
  return highest(nearest, namesFile);
}

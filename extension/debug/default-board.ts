import path from 'node:path';

/** A board file in one of these would be lost with the build. */
const OUTPUT_FOLDER = /^(build|out|output|obj|objects|bin|debug|release)$/i;

/** The board file that a launch without `board` takes, if it exists. */
export function defaultBoardOf(program: string): string {
  const { dir, name } = path.parse(program);
  return path.join(OUTPUT_FOLDER.test(path.basename(dir)) ? path.dirname(dir) : dir, `${name}.board.yaml`);
}

import path from 'node:path';
import type { SourceCoverage } from './coverage';

export const LCOV_START = 'TN:lpc91x';

interface Tally {
  readonly hit: number;
  readonly found: number;
}

const tally = (counts: readonly number[]): Tally => ({ hit: counts.filter(Boolean).length, found: counts.length });

export function talliesOf(sources: readonly SourceCoverage[]): Record<'lines' | 'branches' | 'functions', Tally> {
  return {
    lines: tally(sources.flatMap(({ lines }) => [...lines.values()])),
    branches: tally(
      sources.flatMap(({ branches }) => branches.flatMap((branch) => [branch.jumped, branch.fellThrough])),
    ),
    functions: tally(sources.flatMap(({ functions }) => [...functions.values()].map(({ count }) => count))),
  };
}

/** CI services match a source by its path within the repository. */
function pathFrom(folder: string, source: string): string {
  const relative = path.relative(folder, source);
  const isInside = !path.isAbsolute(relative) && relative.split(path.sep)[0] !== '..';
  return isInside ? relative.replaceAll(path.sep, '/') : source;
}

function branchRecords({ branches }: SourceCoverage): string[] {
  const blocks = new Map<number, number>();
  return branches
    .toSorted((a, b) => a.line - b.line)
    .flatMap(({ line, jumped, fellThrough }) => {
      const block = blocks.get(line) ?? 0;
      blocks.set(line, block + 1);
      return [jumped, fellThrough].map(
        (count, way) => `BRDA:${line},${block},${way},${jumped + fellThrough ? count : '-'}`,
      );
    });
}

/** A tracefile, with the paths of sources inside `folder` relative to it. */
export function lcovReport(sources: ReadonlyMap<string, SourceCoverage>, folder: string): string {
  const records = [...sources].flatMap(([file, source]) => {
    const { lines, branches, functions } = talliesOf([source]);
    return [
      LCOV_START,
      `SF:${pathFrom(folder, file)}`,
      ...[...source.functions].map(([name, { line }]) => `FN:${line},${name}`),
      ...[...source.functions].map(([name, { count }]) => `FNDA:${count},${name}`),
      `FNF:${functions.found}`,
      `FNH:${functions.hit}`,
      ...branchRecords(source),
      `BRF:${branches.found}`,
      `BRH:${branches.hit}`,
      ...[...source.lines].sort(([a], [b]) => a - b).map(([line, count]) => `DA:${line},${count}`),
      `LF:${lines.found}`,
      `LH:${lines.hit}`,
      'end_of_record',
    ];
  });
  return records.map((record) => `${record}\n`).join('');
}

import path from 'node:path';

/** Lines count from 1. */
export interface SourceRecord {
  readonly path: string;
  readonly lines: Map<number, number>;
  /** By line: for each conditional jump in turn, how often it jumped and how often it fell through. */
  readonly branches: Map<number, number[]>;
  readonly functions: Map<string, { line: number; count: number }>;
}

/** Reads what `lpc91x test --coverage` wrote when it ran in `folder`. */
export function readLcov(text: string, folder: string): SourceRecord[] {
  const sources: SourceRecord[] = [];
  for (const [, kind, rest] of text.matchAll(/^(\w+):(.*)$/gm)) {
    if (kind === 'SF') {
      sources.push({ path: path.resolve(folder, rest), lines: new Map(), branches: new Map(), functions: new Map() });
    }
    const source = sources.at(-1);
    const fields = rest.split(',');
    const [first, last] = [Number(fields[0]), fields[fields.length - 1]];
    if (kind === 'DA') source?.lines.set(first, Number(last));
    if (kind === 'BRDA') source?.branches.set(first, [...(source.branches.get(first) ?? []), Number(last) || 0]);
    if (kind === 'FN') source?.functions.set(last, { line: first, count: 0 });
    if (kind === 'FNDA') source?.functions.set(last, { line: source.functions.get(last)?.line ?? 1, count: first });
  }
  return sources;
}

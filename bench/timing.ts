export interface Timed<T> {
  readonly seconds: number;
  readonly result: T;
}

export async function timed<T>(work: () => T | Promise<T>): Promise<Timed<T>> {
  const start = performance.now();
  const result = await work();
  return { seconds: (performance.now() - start) / 1000, result };
}

/** The run of middling length, out of several in a row. */
export async function medianOf<T>(runs: number, measure: () => Promise<Timed<T>>): Promise<Timed<T>> {
  const all: Timed<T>[] = [];
  while (all.length < runs) all.push(await measure());
  return all.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

export function report(workload: string, figure: string): void {
  console.log(`${workload.padEnd(44)}${figure}`);
}

export const milliseconds = ({ seconds }: Timed<unknown>): string =>
  `${(seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0)} ms`;

export const ratio = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });

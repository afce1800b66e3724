/** A count and the rule by which it goes on: the arithmetic of every timer mode, with no clock in it. */
export interface Counter {
  readonly count: number;
  /** It overflows on reaching this. */
  readonly size: number;
  /** The counts from its next overflow to the one after, and from that to the third. They differ only in PWM mode. */
  readonly periods: readonly [number, number];
}

/** How many counts it takes to overflow so many times, at least once. */
export function countsToOverflow({ count, size, periods }: Counter, overflows: number): number {
  const further = overflows - 1;
  return size - count + Math.ceil(further / 2) * periods[0] + Math.floor(further / 2) * periods[1];
}

export function overflowsIn({ count, size, periods }: Counter, counts: number): number {
  const pastFirst = counts - (size - count);
  if (pastFirst < 0) return 0;
  const pair = periods[0] + periods[1];
  const pairs = Math.floor(pastFirst / pair);
  return 1 + 2 * pairs + (pastFirst - pairs * pair >= periods[0] ? 1 : 0);
}

export function countAfter(counter: Counter, counts: number): number {
  return counter.size - (countsToOverflow(counter, overflowsIn(counter, counts) + 1) - counts);
}

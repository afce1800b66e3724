import { InputError } from '../../support/input-error';
import { parseInteger } from '../../support/quantity';
import { countUpTo } from '../../support/sorted';

const HITS_REMEMBERED = 100_000;

const TESTS: Record<string, (hit: number, count: number) => boolean> = {
  '': (hit, count) => hit === count,
  '=': (hit, count) => hit === count,
  '==': (hit, count) => hit === count,
  '>': (hit, count) => hit > count,
  '>=': (hit, count) => hit >= count,
  '<': (hit, count) => hit < count,
  '<=': (hit, count) => hit <= count,
  '%': (hit, count) => hit % count === 0,
};

/** Counts a breakpoint's hits by their times, so that going over the same past again counts nothing twice. */
export class HitCounter {
  private readonly test: (hit: number) => boolean;
  private times: number[] = [];
  private forgotten = 0;

  constructor(hitCondition: string) {
    const [, operator, digits = ''] = /^(==?|[<>]=?|%|)\s*(\w+)$/.exec(hitCondition.trim()) ?? [];
    const count = parseInteger(digits);
    if (!count && !(count === 0 && operator.startsWith('>'))) {
      throw new InputError(
        `"${hitCondition}" is not a hit count. Write 5 for the fifth hit, >= 5 for that and all later, or % 5 for every fifth.`,
      );
    }
    this.test = (hit) => TESTS[operator](hit, count);
  }

  /** A hit that is `fresh` is counted if it is the latest; any other has the number that it was given before. */
  passes(time: number, fresh: boolean): boolean {
    if (this.times.length === 2 * HITS_REMEMBERED) this.forgotten += this.times.splice(0, HITS_REMEMBERED).length;
    const { times } = this;
    if (fresh && time > (times.at(-1) ?? -1)) return this.test(this.forgotten + times.push(time));
    const index = countUpTo(this.times, time) - 1;
    return times[index] === time && this.test(this.forgotten + index + 1);
  }

  forgetAfter(time: number): void {
    this.times.length = countUpTo(this.times, time);
  }
}

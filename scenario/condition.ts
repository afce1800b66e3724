import type { Unsubscribe } from '../emulator/core/signal';
import { formatDuration } from '../support/format';
import { duration } from '../support/yaml-values';
import { Mismatch, type Rig } from './rig';

/** Something about the machine that is true or false at each moment. */
export interface Condition {
  readonly expected: string;
  holds(): boolean;
  actual(): string;
  /** Has the rig woken whenever the answer may have changed. `look` catches one that will not last until then. */
  watch(look: () => void): Unsubscribe[];
  /** Its own way to the next moment that is worth a look. */
  readonly advance?: (deadline: number, effort: number) => void;
}

export const TIMING = {
  within: duration.optional().describe('Wait up to this long for it. Without it, it must be so at once.'),
  for: duration.optional().describe('It must then stay so for this long.'),
};

export function allOf(conditions: readonly Condition[]): Condition {
  return {
    expected: conditions.map(({ expected }) => expected).join(', '),
    holds: () => conditions.every((condition) => condition.holds()),
    actual: () => conditions.map((condition) => condition.actual()).join(', '),
    watch: (look) => conditions.flatMap((condition) => condition.watch(look)),
  };
}

/** What was seen when the condition came to be as `wanted`; undefined if it never did. */
async function awaitAnswer(rig: Rig, condition: Condition, wanted: boolean, limit: number) {
  let seen: string | undefined;
  const look = (): boolean => {
    if (seen === undefined && condition.holds() === wanted) seen = condition.actual();
    return seen !== undefined;
  };
  const subscriptions = condition.watch(() => look() && rig.wake());
  await rig.runUntil(look, limit, subscriptions, condition.advance);
  return seen;
}

export async function expectCondition(
  rig: Rig,
  condition: Condition,
  { within = 0, for: span = 0 }: { within?: number; for?: number },
): Promise<void> {
  const { expected } = condition;
  if ((await awaitAnswer(rig, condition, true, within)) === undefined) {
    throw new Mismatch(within > 0 ? `${expected} within ${formatDuration(within)}` : expected, condition.actual());
  }
  const began = rig.machine.time;
  const lapse = span > 0 ? await awaitAnswer(rig, condition, false, span) : undefined;
  if (lapse === undefined) return;
  throw new Mismatch(
    `${expected} for ${formatDuration(span)}`,
    `${lapse} after ${formatDuration(rig.machine.time - began)}`,
  );
}

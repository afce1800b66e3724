import type { AlarmOwner } from '../../emulator/core/scheduler';
import type { Journey, Moment, Observer } from '../../emulator/history/history';
import { NET, netVolts } from '../../protocol/views';
import { formatDuration, formatVoltage } from '../../support/format';
import { InputError } from '../../support/input-error';
import { arrivals, type Past } from '../execution/step-backward';
import type { Stop } from '../execution/stop-rule';
import { POWER_NAMES, type Channel, type Recorder } from './recorder';

/** A vector jumps to its handler within a few instructions. */
const VECTOR_CYCLES = 32;

interface Cause extends Moment {
  readonly by?: 'instruction' | AlarmOwner;
}

function changeText({ name, kind }: Channel, value: number): string {
  if (kind === 'power') return `${Object.values(POWER_NAMES)[value]} begins`;
  if (kind === 'interrupt') return `${name} ${value ? 'begins' : 'ends'}`;
  if (value & NET.conflict) return `${name} comes into conflict`;
  if (value & NET.floating) return `${name} floats`;
  return `${name} goes ${kind === 'analog' ? `to ${formatVoltage(netVolts(value))}` : value & NET.high ? 'high' : 'low'}`;
}

function causeText({ by }: Cause): string {
  if (by === undefined) return '';
  return by === 'instruction' ? ', by this instruction' : by === 'board' ? ', from the board' : `, by hardware (${by})`;
}

/** Whatever is the next to finish after the change, an instruction or an event, has made it. */
function causes({ machine }: Past, recorder: Recorder, { series }: Channel, time: number) {
  const { cpu } = machine.chip;
  return (note: (cause: Cause) => void): Observer => {
    let [began, changed] = [machine.time, false];
    const blame = (cause: Cause): void => {
      if (changed) note(cause);
      changed = false;
    };
    const subscriptions = [
      recorder.changed.on((which) => (changed ||= which === series && machine.time === time)),
      cpu.executing.on(() => (began = machine.time)),
      cpu.executed.on(() => blame({ time: began, by: 'instruction' })),
      machine.scheduler.fired.on((by) => blame({ time, by })),
    ];
    return { inspect: () => blame({ time }), dispose: () => subscriptions.forEach((end) => end()) };
  };
}

function* handlerEntry(past: Past, time: number): Journey<Cause> {
  const { machine, history, index } = past;
  const hasLine = (address: number): boolean => index.lineAt(address) !== undefined;
  yield* history.travelTo(time + 1);
  const vector = { time: machine.time };
  const limit = Math.min(history.frontier, vector.time + machine.clock.durationOf(VECTOR_CYCLES));
  if (hasLine(machine.chip.cpu.pc) || limit <= vector.time) return vector;
  const lines = arrivals(past, hasLine, () => true);
  return (yield* history.findNext(limit, lines)) ?? vector;
}

/** Throws at once if there is no such edge. The cause is not recorded, which would cost every run; a replay finds it. */
export function journeyToEdge(past: Past, recorder: Recorder, channel: Channel, time: number): Journey<Stop> {
  const index = channel.series.indexAt(time);
  if (index === 0 || channel.series.times[index] !== time)
    throw new InputError(`${channel.name} has no edge at ${formatDuration(time, 12)}.`);
  const value = channel.series.values[index];
  function* journey(): Journey<Stop> {
    const found =
      channel.kind === 'interrupt' && value === 1
        ? yield* handlerEntry(past, time)
        : yield* past.history.findLast(time + 1, causes(past, recorder, channel, time));
    const cause = found ?? { time };
    yield* past.history.travelTo(cause.time);
    return { reason: 'goto', description: `${changeText(channel, value)}${causeText(cause)}` };
  }
  return journey();
}

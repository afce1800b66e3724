import type { AlarmOwner } from '../../emulator/core/scheduler';
import type { Journey, Moment, Observer } from '../../emulator/history/history';
import { NET, netVolts, type Transfer } from '../../protocol/views';
import { formatDuration, formatVoltage } from '../../support/format';
import { InputError } from '../../support/input-error';
import { arrivals, type Past } from '../execution/step-backward';
import type { Stop } from '../execution/stop-rule';
import { POWER_NAMES, type Channel, type Recorder } from './recorder';

/** A vector jumps to its handler within a few instructions. */
const VECTOR_CYCLES = 32;

/** The register whose write makes a block begin a transfer. */
const TRANSFER_REGISTERS: Partial<Record<AlarmOwner, string>> = { UART: 'SBUF', SPI: 'SPDAT', I2C: 'I2CON' };

interface Cause extends Moment {
  readonly by?: 'instruction' | AlarmOwner;
  /** When the firmware ordered what that block was doing. */
  readonly orderedAt?: number;
}

function changeText({ name, kind }: Channel, value: number): string {
  if (kind === 'power') return `${Object.values(POWER_NAMES)[value]} begins`;
  if (kind === 'interrupt') return `${name} ${value ? 'begins' : 'ends'}`;
  if (value & NET.conflict) return `${name} comes into conflict`;
  if (value & NET.floating) return `${name} floats`;
  return `${name} goes ${kind === 'analog' ? `to ${formatVoltage(netVolts(value))}` : value & NET.high ? 'high' : 'low'}`;
}

function causeText({ by }: Cause, transfer: Transfer | undefined): string {
  if (transfer) return `, by ${transfer.place} (${by})`;
  if (by === undefined) return '';
  return by === 'instruction' ? ', by this instruction' : by === 'board' ? ', from the board' : `, by hardware (${by})`;
}

/** Whatever is the next to finish after the change, an instruction or an event, has made it. */
function causes({ machine }: Past, recorder: Recorder, { series }: Channel, time: number) {
  const { chip } = machine;
  const { cpu } = chip;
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
      machine.scheduler.fired.on((by) =>
        blame({ time, by, orderedAt: by === 'board' ? undefined : chip.transferOrderedAt(by) }),
      ),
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

/** Notes every instruction, and whether it wrote the register at that time. */
function instructionsWriting({ machine }: Past, register: string, time: number) {
  const { cpu, registers } = machine.chip;
  return (note: (instruction: Moment & { wrote: boolean }) => void): Observer => {
    let instruction = { time: machine.time, wrote: false };
    const subscriptions = [
      cpu.executing.on(() => (instruction = { time: machine.time, wrote: false })),
      registers.sfr(register).writing.on(() => (instruction.wrote = machine.time === time)),
      cpu.executed.on(() => note(instruction)),
    ];
    return { dispose: () => subscriptions.forEach((end) => end()) };
  };
}

/** Undefined also if the debugger made the write. */
function* transferOf(past: Past, { by, orderedAt }: Cause): Journey<Transfer | undefined> {
  const { machine, history } = past;
  const register = by && by !== 'instruction' ? TRANSFER_REGISTERS[by] : undefined;
  if (register === undefined || orderedAt === undefined) return undefined;
  const write = yield* history.findLast(orderedAt, instructionsWriting(past, register, orderedAt));
  if (!write?.wrote) return undefined;
  yield* history.travelTo(write.time);
  return { time: write.time, place: machine.firmware.placeOf(machine.chip.cpu.pc), register };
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
    const transfer = recorder.nets.includes(channel) ? yield* transferOf(past, cause) : undefined;
    yield* past.history.travelTo(cause.time);
    return { reason: 'goto', description: `${changeText(channel, value)}${causeText(cause, transfer)}`, transfer };
  }
  return journey();
}

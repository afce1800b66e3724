import type { History, Journey, Moment, Observer } from '../../emulator/history/history';
import type { Machine } from '../../emulator/machine';
import type { LineRange } from '../../firmware/program';
import type { ProgramIndex } from '../../firmware/program-index';
import { isSameLine, StepContext } from './step-context';
import { ArmedRules, type Stop, type StopRule, type TimedStop } from './stop-rule';

export interface Past {
  readonly machine: Machine;
  readonly history: History;
  readonly index: ProgramIndex;
}

interface Arrival extends Moment {
  readonly line: LineRange | undefined;
  readonly depth: number;
}

const POWER_ON: TimedStop = { time: 0, stop: { reason: 'step', description: 'At power-on, where history begins' } };

/** Notes the CPU's arrivals at those instructions that `covers` and `accepts` both want. */
export function arrivals({ machine, index }: Past, covers: (address: number) => boolean, accepts: () => boolean) {
  const { cpu } = machine.chip;
  return (note: (arrival: Arrival) => void): Observer => ({
    dispose: cpu.addTrap({
      covers: ({ address }) => covers(address),
      onArrival({ address }) {
        if (accepts()) note({ time: machine.time, line: index.lineAt(address), depth: cpu.callStack().length });
      },
    }),
  });
}

export function* arriveAt({ history }: Past, destination: TimedStop = POWER_ON): Journey<Stop> {
  yield* history.travelTo(destination.time);
  return destination.stop;
}

function stepTo(past: Past, moment: Moment | undefined): Journey<Stop> {
  return arriveAt(past, moment && { time: moment.time, stop: { reason: 'step' } });
}

/** To the instruction before, passing over interrupt handlers. */
export function* instructionBack(past: Past): Journey<Stop> {
  const context = new StepContext(past.machine, past.index);
  const own = arrivals(
    past,
    () => true,
    () => context.relation() !== 'interrupt',
  );
  return yield* stepTo(past, yield* past.history.findLast(past.machine.time, own));
}

/** To where the last line of this function or its callers began, passing over calls and interrupt handlers. */
export function* lineBack(past: Past): Journey<Stop> {
  const { machine, history, index } = past;
  const context = new StepContext(machine, index);
  const isVisible = (): boolean => ['same', 'caller'].includes(context.relation());
  const counts = (address: number): boolean => context.mayReach(address) && !context.passesOver(address);
  const hasLine = (address: number): boolean => counts(address) && index.lineAt(address) !== undefined;
  const last = yield* history.findLast(machine.time, arrivals(past, hasLine, isVisible));
  if (!last) return yield* stepTo(past, undefined);

  // A line may loop for millions of instructions, so its beginning is found from whatever ran before it.
  context.depth = last.depth;
  const onLine = (address: number): boolean => isSameLine(index.lineAt(address), last.line);
  const elsewhere = (address: number): boolean => counts(address) && !onLine(address);
  const before = yield* history.findLast(last.time, arrivals(past, elsewhere, isVisible));
  yield* history.travelTo(before?.time ?? 0);
  if (!before && onLine(machine.chip.cpu.pc)) return { reason: 'step' };
  const first = yield* history.findNext(
    last.time,
    arrivals(past, onLine, () => context.relation() === 'same'),
  );
  return yield* stepTo(past, first ?? last);
}

/** To the last moment at which one of these rules would have stopped the run. */
export function* reverseContinue(past: Past, rules: () => readonly StopRule[]): Journey<Stop> {
  const { machine, history } = past;
  if (rules().length === 0) return yield* arriveAt(past);
  const found = yield* history.findLast<TimedStop>(machine.time, (note) => {
    const armed = new ArmedRules(machine, rules());
    return { inspect: () => armed.takeStops('backward').forEach(note), dispose: () => armed.dispose() };
  });
  return yield* arriveAt(past, found);
}

import type { Block } from '../../chip/types';
import type { Clock } from './clock';
import { Signal } from './signal';
import type { StateStore } from './state-store';

/** Whose event an alarm is: a block of the chip, or the world outside it. */
export type AlarmOwner = Block | 'board';

/** The alarms of one clock domain. They are few, so a scan beats a heap. */
class AlarmQueue {
  readonly alarms: Alarm[] = [];
  earliestDue = Infinity;
  earliestIndex = 0;

  constructor(
    readonly state: { deadlines: number[] },
    private readonly earliestChanged: () => void,
  ) {}

  setDue(index: number, due: number): void {
    if (this.state.deadlines[index] === due) return;
    this.state.deadlines[index] = due;
    if (due <= this.earliestDue || index === this.earliestIndex) this.findEarliest();
  }

  findEarliest(): void {
    const { deadlines } = this.state;
    let earliest = 0;
    for (let index = 1; index < deadlines.length; index++) if (deadlines[index] < deadlines[earliest]) earliest = index;
    this.earliestIndex = earliest;
    this.earliestDue = deadlines.length > 0 ? deadlines[earliest] : Infinity;
    this.earliestChanged();
  }
}

/** A reusable deadline. It is part of the machine's state; its action is not, so create alarms only in constructors. */
export class Alarm {
  private readonly index: number;

  constructor(
    private readonly queue: AlarmQueue,
    private readonly now: () => number,
    readonly owner: AlarmOwner,
    readonly action: () => void,
  ) {
    this.index = queue.alarms.push(this) - 1;
    queue.state.deadlines.push(Infinity);
  }

  /** Infinity while not set. */
  get due(): number {
    return this.queue.state.deadlines[this.index];
  }

  get isSet(): boolean {
    return this.due !== Infinity;
  }

  /** A deadline that has passed fires as soon as the caller has returned. */
  at(due: number): void {
    this.queue.setDue(this.index, Math.round(due));
  }

  after(delay: number): void {
    this.at(this.now() + delay);
  }

  cancel(): void {
    this.queue.setDue(this.index, Infinity);
  }
}

/**
 * Moves the clock from deadline to deadline. While an alarm's action runs, the clock shows that alarm's moment.
 * At one moment, cycle alarms fire before time alarms, and each kind in the order of creation.
 */
export class Scheduler {
  readonly fired = new Signal<AlarmOwner>();
  private readonly cycles: AlarmQueue;
  private readonly times: AlarmQueue;
  /** The earliest time alarm as a cycle count; it ends in .5 if that falls between two edges. */
  private earliestTimeAsCycle = Infinity;
  /** Where the present run ends. It is no event, and no part of the state. */
  private limit = Infinity;
  private limitAsCycle = Infinity;

  constructor(
    store: StateStore,
    private readonly clock: Clock,
  ) {
    this.cycles = new AlarmQueue(store.add('cycle alarms', { deadlines: [] }), () => undefined);
    this.times = new AlarmQueue(store.add('time alarms', { deadlines: [] }), () => this.placeEarliestTime());
    clock.changed.on(() => {
      this.placeEarliestTime();
      this.setLimit(this.limit);
    });
    store.restored.on(() => {
      this.cycles.findEarliest();
      this.times.findEarliest();
    });
  }

  /** Counts CCLK: it follows DIVM and TRIM, and waits out a power-down. */
  cycleAlarm(owner: AlarmOwner, action: () => void): Alarm {
    return new Alarm(this.cycles, () => this.clock.cycle, owner, action);
  }

  /** Counts nanoseconds, whatever the chip's clock does. */
  timeAlarm(owner: AlarmOwner, action: () => void): Alarm {
    return new Alarm(this.times, () => this.clock.time, owner, action);
  }

  setLimit(time: number): void {
    this.limit = time;
    this.limitAsCycle = this.asCycle(time);
  }

  get atLimit(): boolean {
    return this.hasCome(this.limit, this.limitAsCycle);
  }

  /** The cycle up to which nothing happens. */
  get quietUntil(): number {
    return Math.min(this.nextDeadline, this.limitAsCycle);
  }

  /** When the next alarm fires, if nothing changes the clock before. */
  get nextEventTime(): number {
    const { clock, cycles, times } = this;
    const counting = clock.running && cycles.earliestDue !== Infinity;
    return Math.min(times.earliestDue, counting ? clock.timeOfCycle(cycles.earliestDue) : Infinity);
  }

  /** Moves to `cycle`, firing what is due before it. What is due at `cycle` itself waits for `fireDue`. */
  approach(cycle: number): void {
    while (this.nextDeadline < cycle) this.fireNext();
    this.clock.moveToCycle(cycle);
  }

  fireDue(): void {
    const { clock, cycles, times } = this;
    while (
      (clock.running && cycles.earliestDue <= clock.cycle) ||
      this.hasCome(times.earliestDue, this.earliestTimeAsCycle)
    ) {
      this.fireNext();
    }
  }

  /** Jumps to the next alarm and fires it, or else to the limit. */
  skipAhead(): void {
    const { clock, cycles, times, limit } = this;
    if (times.earliestDue <= limit || (clock.running && cycles.earliestDue <= this.limitAsCycle)) this.fireNext();
    else clock.moveToTime(limit);
  }

  private get nextDeadline(): number {
    return Math.min(this.cycles.earliestDue, this.earliestTimeAsCycle);
  }

  /** The comparison of cycles is cheap, and almost always settles it. */
  private hasCome(time: number, asCycle: number): boolean {
    const { clock } = this;
    return (asCycle < clock.cycle + 1 || !clock.running) && time <= clock.time;
  }

  private fireNext(): void {
    const { clock, cycles, times } = this;
    const queue = clock.running && cycles.earliestDue <= this.earliestTimeAsCycle ? cycles : times;
    const alarm = queue.alarms[queue.earliestIndex];
    if (queue === cycles) clock.moveToCycle(queue.earliestDue);
    else clock.moveToTime(queue.earliestDue);
    alarm.cancel();
    alarm.action();
    this.fired.emit(alarm.owner);
  }

  private placeEarliestTime(): void {
    this.earliestTimeAsCycle = this.asCycle(this.times.earliestDue);
  }

  private asCycle(time: number): number {
    if (time === Infinity) return Infinity;
    const cycle = this.clock.cycleAt(time);
    return this.clock.timeOfCycle(cycle) === time ? cycle : cycle + 0.5;
  }
}

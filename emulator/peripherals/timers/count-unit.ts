import { CCLKS_PER_PCLK } from '../../../chip/rates';
import { Signal } from '../../core/signal';
import type { Wiring } from '../peripheral';
import { countAfter, countsToOverflow, overflowsIn, type Counter } from './counter';

/**
 * A counter that runs on PCLK without being ticked: it is brought up to date only when someone needs it.
 * So a timer whose overflows nobody waits for costs nothing.
 */
export class CountUnit {
  /** The rule or the count was changed, so times that were worked out from them no longer hold. */
  readonly reprogrammed = new Signal();
  private readonly state;

  constructor(
    private readonly chip: Wiring,
    name: string,
  ) {
    this.state = chip.store.add(name, {
      counter: { count: 0, size: 256, periods: [256, 256] } as Counter,
      running: false,
      /** The machine cycle at which `counter` and `overflows` held. */
      since: 0,
      overflows: 0,
    });
  }

  get running(): boolean {
    return this.state.running;
  }

  get count(): number {
    return countAfter(this.state.counter, this.elapsed);
  }

  /** Since power was first applied. */
  get overflows(): number {
    return this.state.overflows + overflowsIn(this.state.counter, this.elapsed);
  }

  /** The mean number of counts from overflow to overflow. */
  get period(): number {
    const { periods } = this.state.counter;
    return (periods[0] + periods[1]) / 2;
  }

  /** The cycle at which `overflows` reaches this; Infinity if PCLK will not take it there. */
  cycleOfOverflow(overflows: number): number {
    const { state } = this;
    if (overflows <= state.overflows) return this.chip.clock.cycle;
    if (!state.running || overflows === Infinity) return Infinity;
    return (state.since + countsToOverflow(state.counter, overflows - state.overflows)) * CCLKS_PER_PCLK;
  }

  program(counter: Counter, running: boolean): void {
    const { state } = this;
    state.overflows = this.overflows;
    state.since = this.chip.clock.machineCycle;
    state.counter = counter;
    state.running = running;
    this.reprogrammed.emit();
  }

  /** One count from a pin, while it is not running on PCLK. */
  countOnce(): void {
    const { state } = this;
    const { counter } = state;
    const overflowed = overflowsIn(counter, 1) > 0;
    const periods = overflowed ? ([counter.periods[1], counter.periods[0]] as const) : counter.periods;
    if (overflowed) state.overflows++;
    this.program({ count: countAfter(counter, 1), size: counter.size, periods }, false);
  }

  private get elapsed(): number {
    return this.state.running ? this.chip.clock.machineCycle - this.state.since : 0;
  }
}

import type { Block, PinFunction } from '../../../chip/types';
import { Signal } from '../../core/signal';
import type { Wiring } from '../peripheral';

/**
 * A pin as seen by logic that samples it once in each machine cycle, and so misses a shorter pulse.
 * With the clock stopped the level passes straight through, as it must to wake the chip.
 */
export class SampledPin {
  readonly changed = new Signal<boolean>();
  private readonly state;

  constructor({ store, clock, scheduler, ports }: Wiring<'ports'>, block: Block, pinFunction: PinFunction) {
    const pin = ports.pin(pinFunction);
    const state = (this.state = store.add(`${block} sample of ${pinFunction}`, { high: true }));
    const sample = (): void => {
      if (state.high === pin.input) return;
      state.high = pin.input;
      this.changed.emit(state.high);
    };
    const alarm = scheduler.cycleAlarm(block, sample);
    pin.inputChanged.on(() => {
      if (!clock.running) sample();
      else if (!alarm.isSet) alarm.at(clock.nextMachineCycle);
    });
    clock.changed.on(() => {
      if (!clock.running) sample();
    });
  }

  get high(): boolean {
    return this.state.high;
  }
}

import { onChangeOf } from '../../core/register';
import type { Wiring } from '../peripheral';
import { CountUnit } from './count-unit';
import { counterOf, TimerMode } from './modes';
import { OverflowAlarm } from './overflow-alarm';

/** TH0 in mode 3: an 8-bit timer of its own, which borrows TR1 and TF1 from Timer 1. */
export class SplitCounter {
  readonly run;
  private readonly unit: CountUnit;
  private readonly flag;
  private readonly overflow: OverflowAlarm;

  constructor(chip: Wiring) {
    this.unit = new CountUnit(chip, 'TH0 count');
    this.run = chip.registers.bits('TR1');
    this.flag = chip.registers.bits('TF1');
    this.overflow = new OverflowAlarm(chip, this.unit, 'Timers', 'TH0', () => {
      this.flag.set();
    });
    onChangeOf([this.flag], () => this.awaitOverflow());
  }

  get count(): number {
    return this.unit.count;
  }

  load(count: number, inMode3: boolean): void {
    if (!inMode3 && !this.unit.running) return;
    this.unit.program(counterOf(TimerMode.Split, { low: count, high: 0 }, true), inMode3 && this.run.isSet);
    this.awaitOverflow();
  }

  reset(): void {
    this.load(0, false);
    this.overflow.cancel();
  }

  private awaitOverflow(): void {
    if (this.flag.isSet) this.overflow.cancel();
    else if (!this.overflow.isSet && this.unit.running) this.overflow.after(1);
  }
}

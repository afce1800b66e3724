import type { Machine } from '../../emulator/machine';
import { formatDuration, formatFrequency } from '../../support/format';
import type { Runner } from '../execution/runner';
import type { Row } from './rows';

interface Reading {
  readonly time: number;
  readonly cycles: number;
}

function describe({ time, cycles }: Reading): string {
  return `${formatDuration(time, 9)}, ${cycles} machine cycle${Math.abs(cycles) === 1 ? '' : 's'}`;
}

/** Measures from stop to stop. After going back, it shows how far, with a minus. */
export class Stopwatch {
  private start: Reading = { time: 0, cycles: 0 };

  constructor(
    private readonly machine: Machine,
    runner: Runner,
  ) {
    runner.resumed.on(() => (this.start = this.now));
  }

  get lap(): Reading {
    const { now, start } = this;
    return { time: now.time - start.time, cycles: now.cycles - start.cycles };
  }

  get rows(): Row[] {
    const { chip, clock } = this.machine;
    return [
      { name: 'since last stop', text: () => describe(this.lap) },
      { name: 'since power-on', text: () => describe(this.now) },
      { name: 'instructions', text: () => String(chip.cpu.instructions) },
      { name: 'CCLK', text: () => formatFrequency(clock.hertz) },
    ];
  }

  private get now(): Reading {
    return { time: this.machine.time, cycles: this.machine.clock.machineCycle };
  }
}

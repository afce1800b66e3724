import { Sfr, type Bits } from '../core/register';
import type { Wiring } from '../peripherals/peripheral';

const NOBODY = -1;

/** Remembers which line last set something up, for faults that show only later, when some other line is running. */
export class Authors {
  private readonly state;

  constructor(private readonly chip: Wiring) {
    this.state = chip.store.add('authors', { pcs: [] as number[] });
  }

  /**
   * Returns a function that gives the last instruction to write one of these registers or change one of these bits,
   * if any has. Call it only while the chip is being made.
   */
  of(...watched: (Sfr | Bits)[]): () => number | undefined {
    const slot = this.state.pcs.push(NOBODY) - 1;
    const note = (): void => void (this.state.pcs[slot] = this.chip.findings.blame());
    for (const item of watched) {
      if (item instanceof Sfr) item.writing.on(note);
      else
        item.sfr.writing.on((bits, value) => ((value ^ item.sfr.value) & bits & item.mask) !== 0 && note(), item.mask);
    }
    return () => (this.state.pcs[slot] === NOBODY ? undefined : this.state.pcs[slot]);
  }
}

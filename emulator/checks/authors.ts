import { Sfr, type Bits } from '../core/register';
import type { Wiring } from '../peripherals/peripheral';

const NOBODY = -1;

interface Watch {
  readonly slot: number;
  readonly sfr: Sfr;
  /** The bits that have to change; undefined if any write counts. */
  readonly bits: number | undefined;
}

/** Remembers which line last set something up, for faults that show only later, when some other line is running. */
export class Authors {
  private readonly state;
  private readonly watches = Array.from({ length: 256 }, (): Watch[] => []);

  constructor({ store, registers, findings }: Wiring) {
    this.state = store.add('authors', { pcs: [] as number[] });
    registers.writing.on(({ address, value, mask }) => {
      for (const { slot, sfr, bits } of this.watches[address]) {
        if (bits === undefined || ((value ^ sfr.value) & mask & bits) !== 0) this.state.pcs[slot] = findings.blame();
      }
    });
  }

  /**
   * Returns a function that gives the last instruction to write one of these registers or change one of these bits,
   * if any has. Call it only while the chip is being made.
   */
  of(...watched: (Sfr | Bits)[]): () => number | undefined {
    const slot = this.state.pcs.push(NOBODY) - 1;
    for (const item of watched) {
      const [sfr, bits] = item instanceof Sfr ? [item, undefined] : [item.sfr, item.mask];
      this.watches[sfr.info.address].push({ slot, sfr, bits });
    }
    return () => (this.state.pcs[slot] === NOBODY ? undefined : this.state.pcs[slot]);
  }
}

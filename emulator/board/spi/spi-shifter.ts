import type { StateStore } from '../../core/state-store';

export const EDGES_PER_BYTE = 16;

interface SpiFormat {
  /** The clock idles high. */
  readonly cpol: boolean;
  /** Data changes on leading edges and is sampled on trailing ones. */
  readonly cpha: boolean;
  readonly lsbFirst: boolean;
}

/** The shift register of an SPI master or slave. What it has received goes out next, unless it is loaded first. */
export class SpiShifter {
  private readonly state;

  constructor(
    store: StateStore,
    owner: string,
    private readonly format: () => SpiFormat,
  ) {
    this.state = store.add(`SPI shifter of ${owner}`, { byte: 0, edges: 0, output: true });
  }

  get byte(): number {
    return this.state.byte;
  }

  /** How many clock edges of this byte have passed. */
  get edges(): number {
    return this.state.edges;
  }

  /** The level for its data output. */
  get output(): boolean {
    return this.state.output;
  }

  /** The level that the clock has after the edges so far. */
  get clock(): boolean {
    return this.format().cpol !== (this.state.edges % 2 === 1);
  }

  /** Begins a byte, and drops any part of one. */
  load(byte = this.state.byte): void {
    this.state.byte = byte;
    this.state.edges = 0;
    if (!this.format().cpha) this.putBit();
  }

  /** Takes the next edge, with the level of the data input just before it. Returns true if that ends the byte. */
  takeEdge(input: boolean): boolean {
    const { state } = this;
    const { cpha, lsbFirst } = this.format();
    const leading = state.edges % 2 === 0;
    if (leading === cpha) this.putBit();
    else state.byte = lsbFirst ? (state.byte >> 1) | (Number(input) << 7) : ((state.byte << 1) & 0xff) | Number(input);
    state.edges = (state.edges + 1) % EDGES_PER_BYTE;
    return state.edges === 0;
  }

  private putBit(): void {
    this.state.output = (this.state.byte & (this.format().lsbFirst ? 0x01 : 0x80)) !== 0;
  }
}

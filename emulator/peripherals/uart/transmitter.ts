import { manualHex } from '../../../support/format';
import type { Wiring } from '../peripheral';
import { TICKS_PER_BIT, type BaudClock } from './baud-clock';
import type { Misuse } from './misuse';
import type { UartRegisters } from './uart-registers';

const IDLE = -1;
const START_BIT = 0;
const NINTH_BIT = 9;

/** Sends frames in modes 1 to 3. A word is a byte with the ninth bit above it. */
export class Transmitter {
  private readonly state;
  private readonly txd;
  private readonly bitClock;

  constructor(
    private readonly chip: Wiring<'ports'>,
    private readonly registers: UartRegisters,
    private readonly baud: BaudClock,
    private readonly misuse: Misuse,
  ) {
    this.state = chip.store.add('UART transmitter', {
      /** The bit on the line, counted from the start bit. */
      position: IDLE,
      stopPosition: 9,
      shifter: 0,
      /** The word whose start bit comes next. */
      next: undefined as number | undefined,
      /** The word in the double buffer. */
      buffered: undefined as number | undefined,
      /** This frame has passed the point at which TI rises. */
      signalled: false,
      /** When each of the three words was written. */
      shifterAt: 0,
      nextAt: 0,
      bufferedAt: 0,
    });
    this.txd = chip.ports.output('TXD');
    this.bitClock = baud.alarm('UART transmitter', () => this.nextBit());
  }

  get inStartBit(): boolean {
    return this.state.position === START_BIT;
  }

  get busy(): boolean {
    return this.state.position !== IDLE || this.state.next !== undefined;
  }

  get orderedAt(): number {
    return this.state.shifterAt;
  }

  write(byte: number): void {
    const { state, registers } = this;
    const { time } = this.chip.clock;
    const word = byte | (registers.tb8.value << 8);
    const doubleBuffered = registers.dbmod.isSet;
    const finished =
      state.position === IDLE || state.signalled || (!doubleBuffered && state.position === state.stopPosition);
    if (finished && state.next === undefined) {
      state.next = word;
      state.nextAt = time;
      if (state.position === IDLE) this.bitClock.at(this.baud.nextBitTick);
      if (doubleBuffered) registers.ti.set();
    } else if (doubleBuffered) {
      if (state.buffered !== undefined) this.misuse.reportOverwrite(state.buffered);
      state.buffered = word;
      state.bufferedAt = time;
    } else if (state.next !== undefined) {
      this.misuse.reportOverwrite(state.next);
      state.next = word;
      state.nextAt = time;
    } else {
      this.misuse.reportOverwrite(state.shifter);
      state.shifter = word;
      state.shifterAt = time;
    }
  }

  reset(): void {
    Object.assign(this.state, { position: IDLE, next: undefined, buffered: undefined, signalled: false });
    this.bitClock.cancel();
    this.txd.set(true);
  }

  describe(): string | undefined {
    const { position, stopPosition, shifter, next } = this.state;
    if (position === IDLE) return next === undefined ? undefined : `about to send ${manualHex(next & 0xff)}`;
    const bit = position === START_BIT ? 'start bit' : position === stopPosition ? 'stop bit' : `bit ${position - 1}`;
    return `sending ${manualHex(shifter & 0xff)}, ${bit}`;
  }

  private nextBit(): void {
    const { state, registers } = this;
    if (state.position === state.stopPosition && !state.signalled) this.signalSent();
    if (state.position !== IDLE && state.position !== state.stopPosition) {
      state.position++;
    } else if (state.next === undefined) {
      state.position = IDLE;
      return;
    } else {
      state.position = START_BIT;
      state.stopPosition = registers.dataBits + 1;
      state.shifter = state.next;
      state.shifterAt = state.nextAt;
      state.next = undefined;
      state.signalled = false;
    }
    this.bitClock.at(this.bitClock.tick() + TICKS_PER_BIT);
    this.txd.set(this.level());
    if (state.position === state.stopPosition && !registers.intlo.isSet) this.signalSent();
  }

  private level(): boolean {
    const { position, stopPosition, shifter } = this.state;
    if (position === START_BIT || position === stopPosition) return position === stopPosition;
    // Without the double buffer, TB8 is read only as it goes out.
    if (position === NINTH_BIT && !this.registers.dbmod.isSet) return this.registers.tb8.isSet;
    return ((shifter >> (position - 1)) & 1) === 1;
  }

  private signalSent(): void {
    const { state } = this;
    const { dbmod, dbisel, ti } = this.registers;
    const { buffered } = state;
    state.signalled = true;
    state.next = buffered ?? state.next;
    if (buffered !== undefined) state.nextAt = state.bufferedAt;
    state.buffered = undefined;
    if (!dbmod.isSet || buffered !== undefined || dbisel.isSet) ti.set();
  }
}

import { ACKNOWLEDGE_CLOCK, DATA_CLOCKS, type Condition, type I2cBus } from './i2c-bus';

export type SlaveByte = 'address' | 'received' | 'sent';

/** What a slave does with whole bytes. */
export interface SlaveDevice {
  /** Whether to acknowledge this 7-bit address. */
  answers(address: number, reading: boolean): boolean;
  /** Whether to acknowledge this byte. */
  receive(byte: number): boolean;
  /** The acknowledge bit is over. While `sending`, call `send` before SCL rises. */
  byteEnded(kind: SlaveByte, acknowledged: boolean): void;
  /** A START or a STOP came while it was addressed. */
  interrupted?(condition: Condition): void;
}

type Role = 'unaddressed' | 'listening' | 'answering' | 'receiving' | 'sending';

/** The bit-level work of a slave. A byte that is not acknowledged ends its part in the transfer. */
export class I2cSlave {
  private readonly state;
  private readonly sda;

  constructor(
    private readonly bus: I2cBus,
    private readonly device: SlaveDevice,
  ) {
    this.state = bus.addState('slave', { role: 'unaddressed' as Role, byte: 0xff, acknowledging: false });
    this.sda = bus.connection.sda.addDriver(bus.connection.owner);
    bus.clockFell.on(() => this.nextBit());
    bus.condition.on((condition) => {
      const { addressed } = this;
      this.become(condition.kind === 'start' ? 'listening' : 'unaddressed');
      if (addressed) device.interrupted?.(condition);
    });
  }

  get addressed(): boolean {
    return this.state.role !== 'unaddressed' && this.state.role !== 'listening';
  }

  get sending(): boolean {
    return this.state.role === 'sending';
  }

  send(byte: number): void {
    this.state.byte = byte;
    this.putBit(0);
  }

  leave(): void {
    this.become('unaddressed');
  }

  private become(role: Role): void {
    this.state.role = role;
    this.sda.release();
  }

  private putBit(index: number): void {
    this.sda.pullLow(index < DATA_CLOCKS && ((this.state.byte << index) & 0x80) === 0);
  }

  private nextBit(): void {
    const { state, device } = this;
    const { clocks, byte } = this.bus;
    if (state.role === 'unaddressed') return;
    if (clocks === ACKNOWLEDGE_CLOCK) return this.endByte();
    if (state.role === 'sending') return this.putBit(clocks);
    if (clocks !== DATA_CLOCKS) return;
    if (state.role === 'receiving') {
      state.acknowledging = device.receive(byte);
    } else {
      state.acknowledging = device.answers(byte >> 1, (byte & 1) === 1);
      state.role = state.acknowledging ? 'answering' : 'unaddressed';
    }
    this.sda.pullLow(state.acknowledging);
  }

  private endByte(): void {
    const { state, bus } = this;
    const kind = state.role === 'answering' ? 'address' : state.role === 'sending' ? 'sent' : 'received';
    const acknowledged = kind === 'sent' ? bus.acknowledged : state.acknowledging;
    const sends = kind === 'sent' || (kind === 'address' && (bus.byte & 1) === 1);
    this.become(!acknowledged ? 'unaddressed' : sends ? 'sending' : 'receiving');
    this.device.byteEnded(kind, acknowledged);
  }
}

import * as z from 'zod';
import { formatDuration, manualHex } from '../../../support/format';
import { bytes, duration, wholeNumber } from '../../../support/yaml-values';
import type { Condition } from '../i2c/i2c-bus';
import { i2cBusAt, i2cKeys } from '../i2c/i2c-part';
import { I2cSlave, type SlaveDevice } from '../i2c/i2c-slave';
import { definePart, type Appearance, type SettingsOf, type Wires } from '../part-type';
import type { Socket } from '../socket';

const SIZE = 256;
const PAGE_SIZE = 8;

const schema = (wires: Wires) =>
  z.strictObject({
    ...i2cKeys(wires),
    address: wholeNumber('0x50', '0x57').prefault('0x50').describe('Its 7-bit address, from 0x50 to 0x57.'),
    contents: bytes
      .refine((bytes) => bytes.length <= SIZE, `A 24C02 holds ${SIZE} bytes.`)
      .default([])
      .describe('The bytes that it starts with, from address 0. The rest are FFh.'),
    writeTime: duration.prefault('5ms').describe('How long it ignores its address after a write.'),
    wp: wires.wireOrRail.default('GND').describe('Its write-protect input: while that is high, writes change nothing.'),
  });

class Eeprom implements SlaveDevice {
  private readonly state;
  private readonly slave;
  private readonly writeProtect;

  constructor(
    private readonly socket: Socket,
    private readonly settings: SettingsOf<typeof schema>,
  ) {
    this.state = socket.state({
      memory: Uint8Array.from({ length: SIZE }, (_, address) => settings.contents.at(address) ?? 0xff),
      pointer: 0,
      awaitsPointer: false,
      /** By place in the page: the bytes that the next STOP will write. */
      page: {} as Record<number, number>,
      busyUntil: 0,
    });
    this.slave = new I2cSlave(i2cBusAt(socket, settings), this);
    this.writeProtect = socket.net('wp', settings.wp);
  }

  answers(address: number): boolean {
    const { state } = this;
    state.awaitsPointer = true;
    state.page = {};
    return address === this.settings.address && this.socket.time >= state.busyUntil;
  }

  receive(byte: number): boolean {
    const { state } = this;
    const offset = state.pointer % PAGE_SIZE;
    if (!state.awaitsPointer) state.page[offset] = byte;
    // A write stays in its page, and wraps round to the start of it.
    state.pointer = state.awaitsPointer ? byte : state.pointer - offset + ((offset + 1) % PAGE_SIZE);
    state.awaitsPointer = false;
    return true;
  }

  byteEnded(): void {
    const { state, slave } = this;
    if (!slave.sending) return;
    slave.send(state.memory[state.pointer]);
    state.pointer = (state.pointer + 1) % SIZE;
  }

  interrupted({ kind, misplaced }: Condition): void {
    const { state, writeProtect } = this;
    const written = Object.entries(state.page);
    // The input has a pull-down inside.
    if (kind !== 'stop' || misplaced || written.length === 0 || writeProtect.level === 'high') return;
    for (const [offset, byte] of written) state.memory[state.pointer - (state.pointer % PAGE_SIZE) + +offset] = byte;
    state.busyUntil = this.socket.time + this.settings.writeTime;
  }

  view(): Appearance {
    const { memory, pointer, busyUntil } = this.state;
    const { addressed, sending } = this.slave;
    const left = busyUntil - this.socket.time;
    const doing =
      left > 0 ? `writing for ${formatDuration(left)} more` : sending ? 'sending' : addressed ? 'receiving' : 'idle';
    return { description: `${doing}, next byte ${manualHex(pointer)}`, bytes: [...memory] };
  }
}

export const EEPROM_24C02 = definePart({
  type: '24C02',
  description: 'An I2C EEPROM of 256 bytes, written in pages of 8.',
  settings: schema,
  actions: {},
  create: (socket, settings) => new Eeprom(socket, settings),
});

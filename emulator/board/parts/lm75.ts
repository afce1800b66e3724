import * as z from 'zod';
import { InputError } from '../../../support/input-error';
import { between, scalar, wholeNumber } from '../../../support/yaml-values';
import { i2cBusAt, i2cKeys } from '../i2c/i2c-part';
import { I2cSlave, type SlaveDevice } from '../i2c/i2c-slave';
import { definePart, type Appearance, type SettingsOf, type Wires } from '../part-type';
import type { Socket } from '../socket';

enum Register {
  Temperature,
  Configuration,
  Hysteresis,
  Limit,
}

const SHUTDOWN = 0x01;
const INTERRUPT_MODE = 0x02;
const OS_ACTIVE_HIGH = 0x04;
/** A temperature is nine bits, in half degrees, at the top of a word. */
const TEMPERATURE_BITS = 0xff80;

const wordOf = (celsius: number): number => (Math.round(celsius * 2) << 7) & TEMPERATURE_BITS;
const signed = (word: number): number => (word << 16) >> 16;

function parseCelsius(text: string): number {
  const match = /^([+-]?\d+(?:\.\d+)?)\s*(?:[°º]?\s*C)?$/i.exec(text.trim().replace('−', '-'));
  if (!match) throw new InputError(`"${text}" is not a temperature. Write degrees Celsius, such as 21.5C.`);
  return Number(match[1]);
}

const temperature = scalar(between(parseCelsius, '-55C', '125C'), '21.5C');

const schema = (wires: Wires) =>
  z.strictObject({
    ...i2cKeys(wires),
    address: wholeNumber('0x48', '0x4F').prefault('0x48').describe('Its 7-bit address, from 0x48 to 0x4F.'),
    temperature: temperature.prefault('25C').describe('The temperature that it starts at.'),
    os: wires.wire.optional().describe('The pin or net at its open-drain over-temperature output.'),
  });

class Lm75 implements SlaveDevice {
  private readonly state;
  private readonly slave;
  private readonly os;

  constructor(
    socket: Socket,
    private readonly settings: SettingsOf<typeof schema>,
  ) {
    this.state = socket.state({
      celsius: settings.temperature,
      /** The configuration byte is kept in both halves of its word. */
      words: [0, 0, wordOf(75), wordOf(80)],
      pointer: Register.Temperature,
      /** How many bytes have followed the address. */
      count: 0,
      /** The word being read, which a new temperature does not tear. */
      reading: 0,
      hot: false,
      interrupting: false,
    });
    this.slave = new I2cSlave(i2cBusAt(socket, settings), this);
    this.os = socket.optionalDriver('os', settings.os);
    this.compare();
  }

  temperature(celsius: number): void {
    this.state.celsius = celsius;
    this.compare();
  }

  answers(address: number): boolean {
    this.state.count = 0;
    return address === this.settings.address;
  }

  receive(byte: number): boolean {
    const { state } = this;
    const { words, pointer } = state;
    const index = state.count++;
    if (index === 0) state.pointer = byte & 0x03;
    else if (pointer === Register.Configuration) words[pointer] = byte * 0x101;
    else if (pointer !== Register.Temperature && index === 1) words[pointer] = byte << 8;
    else if (pointer !== Register.Temperature && index === 2) words[pointer] |= byte & TEMPERATURE_BITS;
    this.compare();
    return true;
  }

  byteEnded(): void {
    const { state, slave } = this;
    if (!slave.sending) return;
    const first = state.count++ % 2 === 0;
    if (first) state.reading = state.words[state.pointer];
    slave.send(first ? state.reading >> 8 : state.reading & 0xff);
    state.interrupting = false;
    this.compare();
  }

  view(): Appearance {
    const { celsius, hot } = this.state;
    const note = this.isSet(SHUTDOWN) ? ', shut down' : hot ? ', over its limit' : '';
    return { description: `${celsius} °C${note}`, celsius };
  }

  private isSet(bit: number): boolean {
    return (this.state.words[Register.Configuration] & bit) !== 0;
  }

  private compare(): void {
    const { state } = this;
    const { words } = state;
    if (this.isSet(SHUTDOWN)) {
      state.interrupting = false;
    } else {
      const now = signed((words[Register.Temperature] = wordOf(state.celsius)));
      const hot = state.hot ? now >= signed(words[Register.Hysteresis]) : now > signed(words[Register.Limit]);
      state.interrupting ||= hot !== state.hot;
      state.hot = hot;
    }
    const active = this.isSet(INTERRUPT_MODE) ? state.interrupting : state.hot;
    this.os?.pullLow(active !== this.isSet(OS_ACTIVE_HIGH));
  }
}

export const LM75 = definePart({
  type: 'LM75',
  description: 'An I2C temperature sensor that measures in steps of 0.5 °C.',
  settings: schema,
  actions: { temperature },
  create: (socket, settings) => new Lm75(socket, settings),
});

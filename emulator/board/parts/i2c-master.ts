import * as z from 'zod';
import { manualHex } from '../../../support/format';
import { NANOSECONDS_PER_SECOND } from '../../../support/quantity';
import { bytes, frequency, wholeNumber } from '../../../support/yaml-values';
import { I2cMaster, type MasterDevice, type MasterEvent } from '../i2c/i2c-master';
import { i2cBusAt, i2cKeys } from '../i2c/i2c-part';
import { definePart, type Appearance, type SettingsOf, type Wires } from '../part-type';
import { AT, checkScriptTimes, scriptKeys } from '../script';
import type { Socket } from '../socket';
import { hexBytes, TransferLog, TransferQueue } from '../transfers';

const transfer = z.strictObject({
  address: wholeNumber('0', '0x7F').describe("The slave's 7-bit address; 0 is the general call."),
  write: bytes.default([]).describe('The bytes to send.'),
  read: wholeNumber('0', '4096')
    .default(0)
    .describe('How many bytes to read, after a repeated START if it also writes.'),
});

type Transfer = z.output<typeof transfer> & { at?: number };

const schema = (wires: Wires) =>
  z
    .strictObject({
      ...i2cKeys(wires),
      rate: frequency('1Hz', '1MHz').prefault('100kHz').describe('The frequency of SCL.'),
      ...scriptKeys(transfer.extend({ at: AT }), 'Its transfers, in order. Each runs from a START to a STOP.'),
    })
    .superRefine(checkScriptTimes);

class ScriptedMaster implements MasterDevice {
  private readonly state;
  private readonly bus;
  private readonly master;
  private readonly timer;
  private readonly log;
  private readonly queue: TransferQueue<Transfer>;

  constructor(
    socket: Socket,
    private readonly settings: SettingsOf<typeof schema>,
  ) {
    this.state = socket.state({ reading: false, written: 0, received: [] as number[], fault: '' });
    this.bus = i2cBusAt(socket, settings);
    this.master = new I2cMaster(this.bus, this);
    this.timer = socket.alarm(() => this.master.timeIsUp());
    this.log = new TransferLog(socket);
    this.queue = new TransferQueue<Transfer>(socket, settings, () => this.master.wantBus(true));
  }

  transfer(transfer: Transfer): void {
    this.queue.add(transfer);
  }

  wait(): void {
    this.timer.after(NANOSECONDS_PER_SECOND / this.settings.rate / 2);
  }

  acknowledges(): boolean {
    return this.state.received.length + 1 < this.queue.current.read;
  }

  done(event: MasterEvent): void {
    const { state, master, bus } = this;
    const { address, write, read } = this.queue.current;
    switch (event) {
      case 'start':
      case 'restart':
        if (event === 'start') Object.assign(state, { written: 0, received: [], fault: '' });
        state.reading = read > 0 && state.written === write.length;
        return master.begin('write', (address << 1) | Number(state.reading));
      case 'write':
        if (!bus.acknowledged) state.fault = state.reading || state.written === 0 ? 'no answer' : 'not acknowledged';
        if (!bus.acknowledged) return master.begin('stop');
        if (state.written < write.length) return master.begin('write', write[state.written++]);
        return master.begin(state.reading ? 'read' : read > 0 ? 'restart' : 'stop');
      case 'read':
        return master.begin(state.received.push(bus.byte) < read ? 'read' : 'stop');
      case 'lost':
        this.log.add(`${manualHex(address)}: lost arbitration`, []);
        return master.wantBus(true);
      case 'bus-error':
      case 'stop':
        return this.finish(event === 'stop' ? state.fault : 'bus error');
    }
  }

  view(): Appearance {
    const { queue, master } = this;
    const doing =
      master.job === undefined ? 'waiting for the bus' : master.stretched ? 'SCL is held low' : 'in a transfer';
    return this.log.view(queue.idle ? undefined : `${manualHex(queue.current.address)}: ${doing}`);
  }

  private finish(fault: string): void {
    const { written, received } = this.state;
    const { address, write } = this.queue.current;
    const outcome = [
      written > 0 && `wrote ${hexBytes(write.slice(0, written))}`,
      received.length > 0 && `read ${hexBytes(received)}`,
      fault,
    ].filter(Boolean);
    this.log.add(`${manualHex(address)}: ${outcome.join(', ') || 'answered'}`, [...received]);
    this.queue.finish();
  }
}

export const I2C_MASTER = definePart({
  type: 'i2c-master',
  description:
    'An I2C master, for firmware that is a slave or shares the bus. It tries again after losing arbitration.',
  settings: schema,
  actions: { transfer },
  create: (socket, settings) => new ScriptedMaster(socket, settings),
});

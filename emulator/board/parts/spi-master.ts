import * as z from 'zod';
import { NANOSECONDS_PER_SECOND } from '../../../support/quantity';
import { bytes, duration, frequency } from '../../../support/yaml-values';
import { definePart, type Appearance, type SettingsOf, type Wires } from '../part-type';
import { AT, checkScriptTimes, scriptKeys } from '../script';
import type { Socket } from '../socket';
import { SPI_FORMAT_KEYS, spiShifterAt } from '../spi/spi-part';
import { hexBytes, TransferLog, TransferQueue } from '../transfers';

const transfer = z.strictObject({
  write: bytes.refine((bytes) => bytes.length > 0, 'Give at least one byte.').describe('The bytes to exchange.'),
});

type Transfer = z.output<typeof transfer> & { at?: number };

const schema = ({ wire }: Wires) =>
  z
    .strictObject({
      sck: wire.describe('Its clock output. SPICLK is P2.5.'),
      mosi: wire.optional().describe('Its data output. MOSI is P2.2.'),
      miso: wire.optional().describe('Its data input. MISO is P2.3.'),
      ss: wire.optional().describe('Its select output, which is low during each transfer. SS is P2.4.'),
      ...SPI_FORMAT_KEYS,
      rate: frequency('1Hz', '10MHz').prefault('100kHz').describe('The frequency of its clock.'),
      gap: duration.prefault('20us').describe('The pause before each byte, and after each transfer.'),
      ...scriptKeys(transfer.extend({ at: AT }), 'Its transfers, in order.'),
    })
    .superRefine(checkScriptTimes);

class ScriptedMaster {
  private readonly state;
  private readonly shifter;
  private readonly sck;
  private readonly mosi;
  private readonly miso;
  private readonly ss;
  private readonly halfBit;
  private readonly nextEdge;
  private readonly nextByte;
  private readonly rested;
  private readonly log;
  private readonly queue: TransferQueue<Transfer>;

  constructor(
    private readonly socket: Socket,
    private readonly settings: SettingsOf<typeof schema>,
  ) {
    const { sck, mosi, miso, ss, rate } = settings;
    this.state = socket.state({ received: [] as number[], byteStart: 0 });
    this.shifter = spiShifterAt(socket, settings);
    this.sck = socket.driver('sck', sck);
    this.mosi = socket.optionalDriver('mosi', mosi);
    this.miso = socket.optionalNet('miso', miso);
    this.ss = socket.optionalDriver('ss', ss);
    this.halfBit = NANOSECONDS_PER_SECOND / rate / 2;
    this.nextEdge = socket.alarm(() => this.clock());
    this.nextByte = socket.alarm(() => this.beginByte());
    this.rested = socket.alarm(() => this.queue.finish());
    this.log = new TransferLog(socket);
    this.queue = new TransferQueue<Transfer>(socket, settings, () => {
      this.state.received = [];
      this.ss?.driveLevel(false);
      this.beginByte();
    });
    this.ss?.driveLevel(true);
    this.drive();
  }

  transfer(transfer: Transfer): void {
    this.queue.add(transfer);
  }

  view(): Appearance {
    return this.log.view(this.queue.idle || this.rested.isSet ? undefined : 'in a transfer');
  }

  private beginByte(): void {
    const { state, settings } = this;
    const { write } = this.queue.current;
    if (state.received.length === write.length) {
      this.log.add(`wrote ${hexBytes(write)}, read ${hexBytes(state.received)}`, [...state.received]);
      this.rested.after(settings.gap + this.halfBit);
      return this.ss?.driveLevel(true);
    }
    state.byteStart = this.socket.time + settings.gap;
    this.shifter.load(write[state.received.length]);
    this.nextEdge.at(state.byteStart + this.halfBit);
    this.drive();
  }

  private clock(): void {
    const { shifter, state } = this;
    if (shifter.takeEdge(this.miso?.high ?? true)) {
      state.received.push(shifter.byte);
      this.nextByte.after(this.halfBit);
    } else {
      this.nextEdge.at(state.byteStart + (shifter.edges + 1) * this.halfBit);
    }
    this.drive();
  }

  private drive(): void {
    this.sck.driveLevel(this.shifter.clock);
    this.mosi?.driveLevel(this.shifter.output);
  }
}

export const SPI_MASTER = definePart({
  type: 'spi-master',
  description: 'An SPI master, for firmware that is a slave.',
  settings: schema,
  actions: { transfer },
  create: (socket, settings) => new ScriptedMaster(socket, settings),
});

import assert from 'node:assert/strict';
import { Trace } from '../../../debug-adapter/views/trace';
import { History } from '../../../emulator/history/history';
import { assertNear, CCLK } from '../../emulator/harness/bench';
import { BoardBench } from '../../emulator/harness/board-bench';

const UART_AT_9600 = `
  ANL P1M1,#0FCh
  MOV BRGR1,#${(CCLK / 9600 - 16) >> 8}
  MOV BRGR0,#${(CCLK / 9600 - 16) & 0xff}
  MOV BRGCON,#3`;

function traced(source, parts, to, { device = '917', prepare = (bench) => bench } = {}) {
  const bench = prepare(new BoardBench(source, parts, { device }));
  const history = new History(bench.machine);
  const trace = new Trace(bench.machine, history);
  history.runUntil(to, Infinity);
  const frames = (name, window = {}) =>
    trace.rows({ from: 0, to, columns: 8000, ...window }).find((row) => row.name === name)?.frames;
  return { frames, texts: (name, window?) => frames(name, window).map(({ texts }) => texts[0]) };
}

describe("the logic analyser's decoders", () => {
  it('read both lines of the UART, at its rate', () => {
    const { frames, texts } = traced(`${UART_AT_9600}\nMOV SCON,#50h\nMOV SBUF,#'A'`, {}, 5e6, {
      prepare: (bench) => bench.send('\r\x80'),
    });
    assert.deepEqual(texts('UART TxD'), ["41h 'A'"]);
    assert.deepEqual(texts('UART RxD'), ["0Dh '\\r'", '80h']);
    const [{ from, to }] = frames('UART TxD');
    assertNear(to - from, 9.5e9 / 9600, 10);
  });

  it('read the ninth bit', () => {
    const { texts } = traced(`${UART_AT_9600}\nMOV SCON,#0C8h\nMOV SBUF,#12h`, {}, 3e6);
    assert.deepEqual(texts('UART TxD'), ['112h']);
  });

  it('mark a break', () => {
    const { frames } = traced(`${UART_AT_9600}\nMOV SCON,#50h`, {}, 5e6, {
      prepare: (bench) => bench.drive('P1.1', 'low', '1ms').drive('P1.1', 'floating', '3ms'),
    });
    assert.deepEqual(
      frames('UART RxD').map(({ texts, faulty }) => [texts[0], faulty]),
      [['Break', true]],
    );
  });

  it('keep step in a window in the middle of an unbroken stream', () => {
    const bytes = Array.from({ length: 300 }, (_, index) => String.fromCharCode(0x41 + (index % 26))).join('');
    const { frames, texts } = traced(`${UART_AT_9600}\nMOV SCON,#50h`, {}, 400e6, {
      prepare: (bench) => bench.send(bytes),
    });
    const { from } = frames('UART RxD')[260];
    assert.deepEqual(texts('UART RxD', { from: from + 3e5, to: from + 2.5e6 }), ["41h 'A'", "42h 'B'", "43h 'C'"]);
    assert.ok(frames('UART RxD', { columns: 100 }).length < 5, 'frames too narrow to read are joined');
  });

  it('do not take a port pin for a bus', () => {
    const { frames } = traced('ANL P1M1,#0F0h\nloop: XRL P1,#0Fh\nSJMP loop', {}, 1e5);
    assert.deepEqual([frames('UART TxD'), frames('UART RxD'), frames('I2C')], [undefined, undefined, undefined]);
  });

  it('read I2C on whichever pins the board has it', () => {
    const pins = { scl: 'P0.1', sda: 'P0.2' };
    const script = [
      { at: '100us', address: '0x50', write: [1], read: 2 },
      { at: '1ms', address: '0x51', write: [0] },
    ];
    const parts = {
      resistors: { type: 'pull-up', pins: ['P0.1', 'P0.2'] },
      memory: { type: '24C02', ...pins, contents: [0, 0xa5, 0x3c] },
      master: { type: 'i2c-master', ...pins, script },
    };
    assert.equal(
      traced('', parts, 2e6).texts('I2C P0.2').join(', '),
      'Start, Write 50h ACK, 01h ACK, Repeated start, Read 50h ACK, A5h ACK, 3Ch NACK, Stop, Start, Write 51h NACK, Stop',
    );
  });

  for (const mode of [0, 1, 2, 3]) {
    for (const lsbFirst of [false, true]) {
      it(`read SPI in mode ${mode}, ${lsbFirst ? 'LSB' : 'MSB'} first`, () => {
        const send = (byte, label) => `MOV SPDAT,#${byte}\n${label}: MOV A,SPSTAT\nJNB ACC.7,${label}\nMOV SPSTAT,#80h`;
        const source = `
          MOV SPCTL,#${0xd1 | (mode << 2) | (lsbFirst ? 0x20 : 0)}
          MOV P2M2,#34h
          MOV P2M1,#08h
          CLR P2.4
          ${send(0xc1, 'first')}
          ${send(0x36, 'second')}`;
        const order = lsbFirst ? 'lsb-first' : 'msb-first';
        const wires = { sck: 'P2.5', mosi: 'P2.2', miso: 'P2.3', ss: 'P2.4' };
        const slave = { type: 'spi-slave', ...wires, mode, order, reply: [0x12, 0xf4] };
        const { texts } = traced(source, { slave }, 1e5, { device: '916' });
        assert.deepEqual([...texts('SPI MOSI'), ...texts('SPI MISO')], ['C1h', '36h', '12h', 'F4h']);
      });
    }
  }
});

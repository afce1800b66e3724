import assert from 'node:assert/strict';
import { assertNear } from '../harness/bench';
import { BoardBench } from '../harness/board-bench';
import { PULL_UPS } from '../harness/i2c-firmware';

/** The scripted master talks to one part, while the chip sleeps. */
function busWith(part, address) {
  const bench = new BoardBench('ORL PCON,#2', { ...PULL_UPS, part, host: { type: 'i2c-master', rate: '400kHz' } });
  const transfer = (write, read = 0) =>
    bench.act('host', 'transfer', { address, write, read }).runFor('500us').view('host');
  return { bench, transfer };
}

describe('24C02', () => {
  const eeprom = (settings) => busWith({ type: '24C02', address: '53h', ...settings }, 0x53);

  it('wraps a write round its page of 8', () => {
    const { bench, transfer } = eeprom();
    transfer([0x0e, 1, 2, 3]);
    assert.deepEqual(bench.view('part').bytes.slice(7, 17), [255, 3, 255, 255, 255, 255, 255, 1, 2, 255]);
  });

  it('ignores its address for the 5 ms of a write cycle', () => {
    const { bench, transfer } = eeprom();
    transfer([0, 0x42]);
    bench.runFor('4ms');
    assert.match(bench.view('part').description, /^writing for/);
    assert.equal(transfer([0], 1).description, '53h: no answer');
    bench.runFor('100us');
    assert.deepEqual(transfer([0], 1).bytes, [0x42]);
  });

  it('reads on round the end, and goes on from there without a new address', () => {
    const { transfer } = eeprom({ contents: [1, 2, 3] });
    assert.deepEqual(transfer([0xff], 2).bytes, [0xff, 1]);
    assert.deepEqual(transfer([], 2).bytes, [2, 3]);
  });

  it('writes nothing without a STOP, or while WP is high', () => {
    for (const [settings, read] of [
      [{}, 1],
      [{ wp: 'VDD' }, 0],
    ]) {
      const { bench, transfer } = eeprom(settings);
      transfer([0, 0x42], read);
      assert.deepEqual([bench.view('part').bytes[0], transfer([]).description], [0xff, '53h: answered']);
    }
  });

  it('has its old bytes again after a restore', () => {
    const { bench, transfer } = eeprom();
    const snapshot = bench.machine.save();
    transfer([0, 0x42]);
    bench.machine.inputs.dropFuture();
    bench.machine.restore(snapshot);
    assert.equal(bench.view('part').bytes[0], 0xff);
  });

  it('works with bit-banged firmware on any pins', () => {
    const bench = new BoardBench(
      `MOV P0M1,#6 | MOV P0M2,#6 | ACALL start | MOV A,#0A0h | ACALL byte | MOV A,#1 | ACALL byte
       ACALL start | MOV A,#0A1h | ACALL byte | MOV A,#0FFh | ACALL byte | MOV 30h,A
       done: SJMP $
       start: SETB P0.2 | SETB P0.1 | CLR P0.2 | CLR P0.1 | RET
       byte: SETB C | MOV R7,#9 | RLC A
       bit: MOV P0.2,C | SETB P0.1 | MOV C,P0.2 | CLR P0.1 | RLC A | DJNZ R7,bit | RRC A | RET`,
      {
        r: { type: 'pull-up', pins: ['P0.1', 'P0.2'] },
        part: { type: '24C02', scl: 'P0.1', sda: 'P0.2', contents: [0, 0xc5] },
      },
    );
    assert.equal(bench.runTo().ram[0x30], 0xc5);
  });
});

describe('LM75', () => {
  const sensor = (settings) => busWith({ type: 'LM75', os: 'P1.4', ...settings }, 0x48);
  const levelsAt = (bench, ...temperatures) =>
    temperatures.map((text) => bench.act('part', 'temperature', text).level('P1.4'));

  it("gives half degrees in two's complement, in the top nine bits", () => {
    const { bench, transfer } = sensor();
    assert.deepEqual(transfer([], 2).bytes, [25, 0]);
    for (const [text, bytes] of [
      ['125 °C', [0x7d, 0]],
      [0.5, [0, 0x80]],
      ['-0.5C', [0xff, 0x80]],
      ['-55C', [0xc9, 0]],
    ]) {
      bench.act('part', 'temperature', text);
      assert.deepEqual(transfer([], 2).bytes, bytes);
    }
    assert.equal(bench.view('part').celsius, -55);
  });

  it('starts with limits of 75 and 80 °C, and keeps its pointer', () => {
    const { transfer } = sensor();
    assert.deepEqual([transfer([2], 2).bytes, transfer([3], 2).bytes, transfer([], 1).bytes], [[75, 0], [80, 0], [80]]);
  });

  it('pulls OS low above the limit, until it is below the hysteresis', () => {
    const { bench, transfer } = sensor();
    transfer([3, 30, 0x80]);
    transfer([2, 28, 0]);
    assert.deepEqual(levelsAt(bench, 30.5, 31, 28, 27.5), ['floating', 'low', 'low', 'floating']);
    transfer([1, 0x04]);
    assert.deepEqual(levelsAt(bench, 20, 40), ['low', 'floating']);
  });

  it('signals each crossing until it is read, in interrupt mode', () => {
    const { bench, transfer } = sensor();
    transfer([1, 0x02]);
    assert.deepEqual(levelsAt(bench, 90), ['low']);
    transfer([0], 2);
    assert.deepEqual(levelsAt(bench, 95, 70), ['floating', 'low']);
  });

  it('keeps its last reading while it is shut down', () => {
    const { bench, transfer } = sensor({ temperature: '20C' });
    transfer([1, 0x01]);
    bench.act('part', 'temperature', '30C');
    assert.deepEqual([transfer([1], 1).bytes, transfer([0], 2).bytes], [[1], [20, 0]]);
    transfer([1, 0x00]);
    assert.deepEqual(transfer([0], 2).bytes, [30, 0]);
  });
});

describe('scripted I2C master', () => {
  it('runs its script at its rate, one transfer after the other, and repeats it', () => {
    const script = [{ at: '1ms', address: 0x48, read: 1 }, { address: 0x10 }];
    const host = { type: 'i2c-master', rate: '50kHz', script, repeat: '10ms' };
    const bench = new BoardBench('ORL PCON,#2', { ...PULL_UPS, host, sensor: { type: 'LM75' } });
    const edges = bench.edges('P1.2');
    assert.equal(bench.runFor('20ms').view('host').text, '48h: read 19\n10h: no answer\n48h: read 19\n10h: no answer');
    assertNear(edges[0].time, 1e6, 20_000);
    assert.equal(edges[3].time - edges[1].time, 20_000);
    assert.equal(edges[edges.length / 2].time - edges[0].time, 10e6);
  });
});

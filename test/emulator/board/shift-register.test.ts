import assert from 'node:assert/strict';
import { BoardBench } from '../harness/board-bench';

const WIRES = { type: '74HC595', data: 'P0.1', clock: 'P0.2', latch: 'P0.3' };
const LATCH = 'CLR P0.3 | SETB P0.3\n';
const shift = (byte) => `MOV A,#${byte} | ACALL shift\n`;

const benchWith = (source, parts, nets = []) =>
  new BoardBench(
    `MOV P0M1,#0 | MOV P0M2,#0FFh | ${source}
     done: SJMP $
     shift: MOV R7,#8 | bit: CLR P0.2 | RLC A | MOV P0.1,C | SETB P0.2 | DJNZ R7,bit | RET`,
    parts,
    { board: { nets } },
  );

describe('74HC595', () => {
  it('shows the shifted byte on its outputs only once it is latched', () => {
    const parts = { it: { ...WIRES, outputs: ['q0', null, 'q2'] }, lamp: { type: 'led', anode: 'q2' } };
    const bench = benchWith(`${shift(0x84)}shifted: ${LATCH}`, parts, ['q0', 'q2']).runTo('shifted');
    assert.deepEqual([bench.view('it').description, bench.view('lamp').lit], ['outputs 00h, shifted in 84h', false]);
    bench.runTo();
    assert.deepEqual([bench.view('it').bytes, bench.level('q0'), bench.view('lamp').lit], [[0x84], 'low', true]);
  });

  it('passes the first byte on to the second of a chain, whichever the file lists first', () => {
    const [near, far] = [
      { ...WIRES, carry: 'link' },
      { ...WIRES, data: 'link' },
    ];
    for (const parts of [
      { near, far },
      { far, near },
    ]) {
      const bench = benchWith(shift(0xa5) + shift(0x3c) + LATCH, parts, ['link']).runTo();
      assert.deepEqual([bench.view('far').bytes, bench.view('near').bytes], [[0xa5], [0x3c]]);
    }
  });

  it('lags by one bit with both clocks on one pin', () => {
    assert.deepEqual(
      benchWith(shift(0x86), { it: { ...WIRES, latch: 'P0.2' } })
        .runTo()
        .view('it').bytes,
      [0x43],
    );
  });

  it('floats its outputs while OE is high, and MR clears only the shifted bits', () => {
    const it = { ...WIRES, enable: 'P0.4', clear: 'P0.5', outputs: ['q0'] };
    const bench = benchWith(`${shift(1)}${LATCH}off: CLR P0.4 | CLR P0.5`, { it }, ['q0']);
    assert.equal(bench.runTo('off').level('q0'), 'floating');
    assert.deepEqual(
      [bench.runTo().level('q0'), bench.view('it').description],
      ['high', 'outputs 01h, shifted in 00h'],
    );
  });

  it('does not hang the emulator when it is wired to oscillate', () => {
    const parts = { r: { type: 'pull-down', pin: 'loop' }, it: { ...WIRES, enable: 'loop', outputs: ['loop'] } };
    assert.deepEqual(
      benchWith(shift(1) + LATCH, parts, ['loop'])
        .runTo()
        .view('it').bytes,
      [1],
    );
  });
});

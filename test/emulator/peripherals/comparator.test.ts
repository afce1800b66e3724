import assert from 'node:assert/strict';
import { Bench } from '../harness/bench';
import { poke, risesOf } from '../harness/probes';

/** Comparator 1 compares P0.4 with the internal reference, and has settled with its flag clear. */
function settled(volts) {
  const bench = new Bench('MOV CMP1,#28h').drive('P0.4', volts).runFor('20us');
  return poke(bench, 'CMP1', 0, 0x01);
}

const outputAndFlag = (bench) => [bench.runFor('1us').read('CO1'), bench.read('CMF1')];

describe('comparators', () => {
  for (const [number, control, plus] of [
    [1, 0x20, 'P0.4'],
    [1, 0x30, 'P0.3'],
    [2, 0x20, 'P0.2'],
    [2, 0x30, 'P0.1'],
  ]) {
    it(`comparator ${number} compares ${plus} with CMPREF, and equal inputs give 0`, () => {
      const bench = new Bench(`MOV CMP${number},#${control}`).drive('P0.5', 2);
      const outputAt = (volts) => bench.drive(plus, volts).runFor('20us').read(`CO${number}`);
      assert.deepEqual([1.99, 2.01, 2].map(outputAt), [0, 1, 0]);
      assert.equal(bench.drive('P0.5', 1.9).runFor('1us').read(`CO${number}`), 1);
    });
  }

  it('the internal reference is 1.23 V', () => {
    assert.deepEqual([settled(1.22).read('CO1'), settled(1.24).read('CO1')], [0, 1]);
  });

  it('the output is valid 10 µs after it is turned on, and then responds in 250 ns', () => {
    const bench = new Bench('MOV CMP1,#28h').drive('P0.4', 2).runTo();
    const on = bench.time;
    const rises = risesOf(bench, 'CO1');
    bench.drive('P0.4', 1, '20us').drive('P0.4', 2, '30us').runFor('40us');
    assert.deepEqual(rises, [on + 10_000, 30_250]);
  });

  it('sets the flag at a change either way, but not for a pulse shorter than its response', () => {
    assert.deepEqual(outputAndFlag(settled(1).drive('P0.4', 2)), [1, 1]);
    assert.deepEqual(outputAndFlag(settled(2).drive('P0.4', 1)), [0, 1]);
    const bench = settled(1);
    assert.deepEqual(outputAndFlag(bench.drive('P0.4', 2).drive('P0.4', 1, bench.time + 200)), [0, 0]);
  });

  it('firmware cannot write the output, and PT0AD does not affect it', () => {
    const bench = new Bench('MOV PT0AD,#3Eh | MOV CMP1,#28h | MOV CMP2,#02h').drive('P0.4', 2).runFor('20us');
    assert.deepEqual([bench.read('CO1'), bench.read('CO2')], [1, 0]);
  });

  it('turning it off drives the output high, which sets the flag if it was low', () => {
    assert.deepEqual(outputAndFlag(poke(settled(1), 'CMP1', 0, 0x21)), [1, 1]);
    assert.deepEqual(outputAndFlag(poke(settled(2), 'CMP1', 0, 0x21)), [1, 0]);
  });

  it('VCPD freezes the output, which needs 10 µs to recover', () => {
    const bench = poke(settled(1), 'PCONA', 0x20).drive('P0.4', 2).runFor('1ms');
    assert.deepEqual(outputAndFlag(bench), [0, 0]);
    assert.match(bench.chip.describe('Comparators'), /^comparator 1 powered down by PCONA/);
    assert.deepEqual(outputAndFlag(poke(bench, 'PCONA', 0).runFor('7us')), [0, 0]);
    assert.deepEqual(outputAndFlag(bench.runFor('2us')), [1, 1]);
  });

  it('either one wakes the chip from Power-down, but not from Total power-down', () => {
    const wakes = (register, pin, pcon) => {
      const source = `MOV ${register},#28h | SETB EC | SETB EA | MOV PCON,#${pcon} | SJMP $ | ORG 43h | done: SJMP $`;
      const bench = new Bench(source).drive(pin, 0).drive(pin, 2, '1ms').runFor('2ms');
      return bench.chip.cpu.pc === bench.labels.done;
    };
    assert.deepEqual(
      [wakes('CMP1', 'P0.4', 2), wakes('CMP2', 'P0.2', 2), wakes('CMP2', 'P0.2', 3)],
      [true, true, false],
    );
  });

  it('comparator 2 drives P0.0 through its latch and mode, also in Power-down', () => {
    const levels = (setUp) => {
      const bench = new Bench(`${setUp} | MOV PCON,#2`);
      return [1, 2].map((volts) => bench.drive('P0.2', volts).runFor('20us').level('P0.0'));
    };
    assert.deepEqual(levels('MOV P0M1,#0FEh | MOV CMP2,#2Ch'), ['low', 'high']);
    assert.deepEqual(levels('MOV P0M1,#0FEh | MOV CMP2,#28h'), ['high', 'high']);
    assert.deepEqual(levels('MOV P0M1,#0FEh | MOV CMP2,#2Ch | CLR P0.0'), ['low', 'low']);
    assert.deepEqual(levels('MOV CMP2,#2Ch'), ['floating', 'floating']);
  });

  it('a reset turns it off without setting the flag', () => {
    assert.equal(settled(1).drive('P1.5', 'low').runFor('20us').read('CMP1'), 0);
  });

  it('says what it compares', () => {
    const { chip } = settled(2);
    assert.equal(
      chip.describe('Comparators'),
      'comparator 1: CIN1A 2.00 V is above the internal 1.23 V; comparator 2 off',
    );
    assert.deepEqual([chip.activeFunctions().has('CIN1A'), chip.activeFunctions().has('CMPREF')], [true, false]);
  });
});

import assert from 'node:assert/strict';
import { assertNear, Bench } from '../harness/bench';
import { clocksTime, eventsOf, poke, risesOf } from '../harness/probes';

const watching = (mask, pattern, control, options?) =>
  new Bench(`MOV KBPATN,#${pattern} | MOV KBMASK,#${mask} | MOV KBCON,#${control}`, options).runFor('10us');

function flagAfterPulse(pin, cclks) {
  const bench = watching(0x06, 0xff, 0);
  const start = bench.time + 1010;
  const end = start + clocksTime(cclks);
  return bench.drive(pin, 'low', start).drive(pin, 'high', end).runFor('10us').read('KBIF');
}

describe('keypad', () => {
  it('sets KBIF for a watched pin that is low for 7 CCLK, but not for 6, nor for another pin', () => {
    assert.deepEqual(
      [flagAfterPulse('P0.1', 7), flagAfterPulse('P0.2', 7), flagAfterPulse('P0.1', 6), flagAfterPulse('P0.3', 20)],
      [1, 1, 0, 0],
    );
  });

  it('with PATN_SEL set, wants every watched pin to match', () => {
    const flagFor = ([first, second]) =>
      watching(0x06, 0x02, 0x02).drive('P0.1', first).drive('P0.2', second).runFor('5us').read('KBIF');
    const cases = ['low low', 'low high', 'high high', 'high low'].map((levels) => levels.split(' '));
    assert.deepEqual(cases.map(flagFor), [0, 0, 0, 1]);
  });

  it('sets KBIF again while the condition holds, and not once the pattern is changed', () => {
    const bench = watching(0x02, 0xff, 0).drive('P0.1', 'low').runFor('5us');
    assert.equal(poke(bench, 'KBCON', 0).read('KBIF'), 1);
    assert.equal(
      poke(poke(bench, 'KBPATN', 0xfd), 'KBCON', 0)
        .runFor('5us')
        .read('KBIF'),
      0,
    );
    assert.equal(bench.drive('P0.1', 'high').runFor('5us').read('KBIF'), 1);
  });

  it('never sets KBIF with no pin to watch, whatever PATN_SEL is', () => {
    assert.equal(watching(0, 0xff, 0x02).read('KBIF'), 0);
    assert.equal(watching(0xc1, 0x00, 0, { device: '916' }).read('KBIF'), 0);
    assert.equal(watching(0x80, 0x00, 0, { device: '917' }).read('KBIF'), 1);
  });

  it('sees a pin whose digital input is disconnected as low', () => {
    assert.equal(
      poke(watching(0x02, 0xff, 0), 'PT0AD', 0x02)
        .runFor('5us')
        .read('KBIF'),
      1,
    );
  });

  for (const [mode, pcon] of Object.entries({ Idle: 1, 'Power-down': 2, 'Total power-down': 3 })) {
    it(`wakes the chip from ${mode}, and leaves KBIF for the handler to clear`, () => {
      const bench = new Bench(`
        MOV KBMASK,#20h | SETB EKBI | SETB EA | MOV PCON,#${pcon} | SJMP $
        ORG 3Bh | done: SJMP $`);
      const rises = risesOf(bench, 'KBIF');
      assert.equal(bench.drive('P0.5', 'low', '1ms').runTo().read('KBIF'), 1);
      assertNear(rises[0], 1e6 + (pcon === 1 ? clocksTime(6.5) : 0), pcon === 1 ? clocksTime(0.6) : 0);
    });
  }

  it('wakes the chip for a key that went down just before the clock stopped', () => {
    const bench = new Bench(`
      MOV P0M1,#0 | MOV KBMASK,#2 | SETB EKBI | SETB EA | CLR P0.1 | MOV PCON,#2 | SJMP $
      ORG 3Bh | done: SJMP $`);
    assert.equal(bench.runTo('done', '1ms').read('KBIF'), 1);
  });

  it('costs nothing while a key is held', () => {
    assert.equal(eventsOf(watching(0x02, 0xff, 0).drive('P0.1', 'low'), 'Keypad', '10ms'), 1);
  });

  it('says what it waits for, and forgets it in a reset', () => {
    const bench = watching(0x06, 0xff, 0);
    assert.equal(bench.chip.describe('Keypad'), 'waits for P0.1 low or P0.2 low');
    assert.ok(bench.chip.activeFunctions().has('KBI2'));
    assert.equal(poke(bench, 'KBCON', 0x02).chip.describe('Keypad'), 'sees P0.1 high and P0.2 high');
    bench.drive('P1.5', 'low').runFor('5us');
    assert.deepEqual([bench.chip.describe('Keypad'), bench.read('KBIF')], ['watches no pin', 0]);
  });
});

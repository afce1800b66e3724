import assert from 'node:assert/strict';
import { assertNear, Bench } from '../harness/bench';
import { clocksTime, eventsOf, poke, risesOf } from '../harness/probes';

const [STEP, SCAN, SCC, BURST] = [0x00, 0x10, 0x20, 0x40];
const [NOW, TIMER, FALLING, RISING] = [0x05, 0x24, 0x06, 0x16];
/** 13 ADC clocks of CCLK / 3. */
const CONVERSION = clocksTime(39);
const INPUTS = { 'P0.1': 0.5, 'P0.2': 1, 'P0.3': 1.65, 'P0.4': 3 };
/** 256 × volts / 3.3, rounded down. */
const CODES = [38, 77, 128, 232];

/** Stops just after the write to ADCON1, which is time `zero`. */
function adc(mode, channels, control, { before = '', after = '', admodb = 0x40, ...options } = {}) {
  const adins = channels.reduce((mask, channel) => mask | (0x10 << channel), 0);
  const bench = new Bench(
    `MOV ADMODB,#${admodb} | MOV ADINS,#${adins} | MOV ADMODA,#${mode} | ${before}
    control: MOV ADCON1,#${control} | started: | ${after}`,
    options,
  );
  for (const [pin, volts] of Object.entries(INPUTS)) bench.drive(pin, volts);
  return Object.assign(bench.runTo('started'), { zero: bench.time });
}

const results = (bench) => [0, 1, 2, 3].map((index) => bench.read(`AD1DAT${index}`));
const CLEARING = { after: 'poll: MOV A,ADCON1 | JNB ACC.3,poll | ANL ADCON1,#0F7h | SJMP poll' };

/** When the flag rises, in conversions since the start. */
function flagAt(bench, conversions, flag = 'ADCI1') {
  const rises = risesOf(bench, flag);
  bench.runFor(conversions * CONVERSION);
  return rises.map((time) => Number(((time - bench.zero) / CONVERSION).toFixed(2)));
}

describe('ADC modes', () => {
  it('gives 256 × Vin / VDD, within 00h to FFh', () => {
    const convert = ([volts, vdd]) => {
      const bench = adc(SCAN, [0], 0x04).input({ kind: 'vdd', volts: vdd }).drive('P0.1', volts);
      return poke(bench, 'ADCON1', NOW).runFor('10us').read('AD1DAT0');
    };
    const at33 = [-1, 0, 1, 1.65, 3.29, 3.3, 5].map((volts) => convert([volts, 3.3]));
    assert.deepEqual(at33, [0, 0, 0x4d, 0x80, 0xff, 0xff, 0xff]);
    assert.equal(convert([1.5, 3]), 0x80);
  });

  it('takes 13 ADC clocks at each setting of the divider', () => {
    for (let adclk = 0; adclk < 8; adclk++) {
      const bench = adc(SCAN, [0], NOW, { admodb: adclk << 5 });
      const rises = risesOf(bench, 'ADCI1');
      bench.runFor('20us');
      assertNear(rises[0] - bench.zero, clocksTime(13 * (adclk + 1)), 1);
    }
  });

  it('samples as the conversion begins', () => {
    assert.equal(adc(SCAN, [1], NOW).drive('P0.2', 0).runFor('10us').read('AD1DAT1'), CODES[1]);
  });

  it("fixed channel, single: one result, in the channel's register", () => {
    const bench = adc(SCAN, [2], NOW);
    assert.deepEqual([flagAt(bench, 5), results(bench)], [[1], [0, 0, CODES[2], 0]]);
    assert.equal(bench.drive('P0.3', 0).runFor('50us').read('AD1DAT2'), CODES[2]);
  });

  it('auto scan, single: each selected channel once, from the lowest', () => {
    const bench = adc(SCAN, [0, 1, 3], NOW);
    assert.deepEqual([flagAt(bench, 2.5), results(bench)], [[], [CODES[0], CODES[1], 0, 0]]);
    assert.deepEqual([flagAt(bench, 5), results(bench)], [[3], [CODES[0], CODES[1], 0, CODES[3]]]);
  });

  it('fixed channel, continuous: the four registers in turn, and a flag after each four', () => {
    const bench = adc(SCC, [2], NOW, CLEARING);
    bench.drive('P0.3', 1, bench.zero + 9.5 * CONVERSION);
    assert.deepEqual(flagAt(bench, 12.5), [4, 8, 12]);
    assert.deepEqual(results(bench), [CODES[2], CODES[2], CODES[1], CODES[1]]);
  });

  it('dual channel, continuous: the lowest two channels alternate through the four registers', () => {
    const bench = adc(SCC, [1, 2, 3], NOW, CLEARING);
    assert.deepEqual(flagAt(bench, 8.5), [4, 8]);
    assert.deepEqual(results(bench), [CODES[1], CODES[2], CODES[1], CODES[2]]);
  });

  it('auto scan, continuous: a flag after each pass', () => {
    const bench = adc(BURST, [0, 2, 3], NOW, CLEARING);
    assert.deepEqual(flagAt(bench, 9.5), [3, 6, 9]);
    assert.deepEqual(results(bench), [CODES[0], 0, CODES[2], CODES[3]]);
  });

  it('several mode bits at once give a continuous scan', () => {
    const bench = adc(SCC | SCAN, [0, 1, 2, 3], NOW, CLEARING);
    assert.deepEqual([flagAt(bench, 8.5), results(bench)], [[4, 8], CODES]);
  });

  it('single step: one channel for each start, round and round', () => {
    const bench = adc(STEP, [1, 3], NOW);
    assert.deepEqual([flagAt(bench, 5), results(bench)], [[1], [0, CODES[1], 0, 0]]);
    const step = () => results(poke(bench, 'ADCON1', NOW).runFor('20us'));
    bench.drive('P0.2', 0);
    assert.deepEqual(step(), [0, CODES[1], 0, CODES[3]]);
    assert.deepEqual(step(), [0, 0, 0, CODES[3]]);
  });

  it('stop mode ends a continuous run after the conversion in progress, and turning off ends it at once', () => {
    const after = (control) =>
      results(poke(adc(SCC, [0], NOW).runFor(1.5 * CONVERSION), 'ADCON1', control).runFor('1ms'));
    assert.deepEqual(after(0x04), [CODES[0], CODES[0], 0, 0]);
    assert.deepEqual(after(0x01), [CODES[0], 0, 0, 0]);
  });
});

describe('ADC starts', () => {
  it('clearing ADCI1 by read-modify-write starts another single conversion', () => {
    assert.ok(flagAt(adc(SCAN, [0], NOW, CLEARING), 10).length > 5);
  });

  it('nothing starts with ADCS1 = 3, in stop mode, with no channel, or as a DAC', () => {
    const benches = [
      adc(SCAN, [0], 0x07),
      adc(SCAN, [0], 0x04),
      adc(SCC, [], NOW),
      adc(SCAN, [0], NOW, { admodb: 0x48 }),
    ];
    for (const bench of benches) assert.deepEqual(flagAt(bench, 10), []);
  });

  it('Timer 0 starts a whole scan at each overflow, and is ignored during one', () => {
    const intervalFor = (timerCycles) => {
      const before = `MOV TMOD,#2 | MOV TH0,#${256 - timerCycles / 2} | MOV TL0,TH0 | SETB TR0`;
      const bench = adc(SCAN, [0, 1], TIMER, { before, ...CLEARING });
      const [overflows, flags] = [risesOf(bench, 'TF0'), risesOf(bench, 'ADCI1')];
      bench.runFor('200us');
      assertNear(flags[0] - overflows[0], 2 * CONVERSION, 1);
      return flags[2] - flags[1];
    };
    assertNear(intervalFor(200), clocksTime(200), 1);
    assertNear(intervalFor(50), clocksTime(100), 1);
  });

  it('the chosen edge of P1.4 starts it', () => {
    const flagFor = (control) => {
      const bench = adc(SCAN, [0], control);
      bench.drive('P1.4', 'low', bench.zero + 2 * CONVERSION).drive('P1.4', 'high', bench.zero + 6 * CONVERSION);
      return flagAt(bench, 10).map(Math.round);
    };
    assert.deepEqual([flagFor(FALLING), flagFor(RISING)], [[3], [7]]);
  });
});

describe('ADC boundary check', () => {
  const LIMITS = 'MOV AD1BL,#40h | MOV AD1BH,#0C0h';
  const boundaryAt = (code, channel = 0, admodb = 0x40) => {
    const bench = adc(SCAN, [channel], 0x04, { before: LIMITS, admodb });
    poke(bench.drive(`P0.${channel + 1}`, ((code + 0.5) * 3.3) / 256), 'ADCON1', NOW);
    return flagAt(bench, 2, 'BNDI1').map((conversions) => Math.round(conversions * 13));
  };

  it('takes a result equal to a limit as inside', () => {
    assert.deepEqual([boundaryAt(0x40), boundaryAt(0xc0)], [[], []]);
  });

  it('flags at the ninth ADC clock if the upper four bits tell, and else at the end', () => {
    assert.deepEqual([boundaryAt(0x3f), boundaryAt(0xd0), boundaryAt(0xc1)], [[9], [9], [13]]);
  });

  it('checks AD10 alone unless BSA1 is set', () => {
    assert.deepEqual([boundaryAt(0xff, 2), boundaryAt(0xff, 2, 0x42)], [[], [9]]);
  });

  it('each flag interrupts through its own enable bit, and wakes the chip from Idle', () => {
    const flagsInHandler = (control) => {
      const after = 'MOV PCON,#1 | SJMP $ | ORG 73h | MOV 30h,ADCON1 | done: SJMP $';
      const bench = adc(SCAN, [0, 1], control, { before: `${LIMITS} | SETB EAD | SETB EA`, after }).runFor('50us');
      return bench.chip.power.mode === 'idle' ? 'asleep' : [bench.read('BNDI1'), (bench.ram[0x30] >> 3) & 1];
    };
    assert.deepEqual([0x05, 0x85, 0x45].map(flagsInHandler), ['asleep', [1, 0], [1, 1]]);
  });
});

describe('ADC in a long continuous run', () => {
  it('costs nothing while its inputs are steady and ADCI1 stays set', () => {
    assert.ok(eventsOf(adc(BURST, [0, 1, 2, 3], NOW, { after: 'MOV PCON,#1' }), 'ADC', '100s') < 10);
  });

  it('keeps its place in the sequence, and the sample that it holds', () => {
    const bench = adc(SCC, [0], NOW);
    bench.drive('P0.1', 1, bench.zero + 4001.5 * CONVERSION).runFor(4003.5 * CONVERSION);
    assert.deepEqual(results(bench), [CODES[0], CODES[0], CODES[1], CODES[0]]);
    assert.deepEqual(flagAt(poke(bench.runFor(1000 * CONVERSION), 'ADCON1', NOW), 2), [5004]);
  });

  it('notices new limits and a new VDD', () => {
    const bench = adc(BURST, [0], NOW).runFor('1ms');
    assert.equal(poke(bench, 'AD1BH', 0x10).runFor('20us').read('BNDI1'), 1);
    assert.equal(bench.runFor('1ms').input({ kind: 'vdd', volts: 3 }).runFor('20us').read('AD1DAT0'), 42);
  });
});

describe('ADC and the rest of the chip', () => {
  it('cuts off the digital inputs of the selected pins while it is on', () => {
    const bench = adc(SCAN, [3], 0x04);
    assert.deepEqual([bench.read('P0_4'), poke(bench, 'ADCON1', 0).read('P0_4')], [0, 1]);
  });

  it('ADPD suspends a conversion', () => {
    const bench = poke(adc(SCAN, [0], NOW), 'PCONA', 0x10);
    assert.deepEqual([flagAt(bench, 10), bench.chip.describe('ADC')], [[], 'powered down by PCONA']);
    assert.deepEqual(flagAt(poke(bench, 'PCONA', 0), 2).map(Math.round), [11]);
  });

  it('does nothing in Power-down', () => {
    const bench = adc(SCAN, [0], NOW, { after: 'MOV PCON,#2' });
    assert.deepEqual(flagAt(bench, 100), []);
  });

  it('a reset ends a run, even one that changes CCLK under it', () => {
    const bench = adc(BURST, [0], NOW, { before: 'MOV DIVM,#1' }).runFor('1ms').drive('P1.5', 'low').runFor('1ms');
    assert.deepEqual([results(bench), bench.read('ADCON1'), bench.chip.describe('ADC')], [[0, 0, 0, 0], 0, 'off']);
  });

  it('says what it converts', () => {
    const { chip } = adc(SCAN, [1, 2], TIMER);
    assert.equal(chip.describe('ADC'), 'auto scan, single: AD11 1.00 V, AD12 1.65 V; 5.29 µs each, waits for Timer 0');
    assert.deepEqual([chip.activeFunctions().has('AD12'), chip.activeFunctions().has('AD10')], [true, false]);
  });
});

describe('ADC clock limit', () => {
  const findings = (bench) => bench.runFor('1ms').chip.findings.all.filter(({ check }) => check === 'clock-limit');

  it('is quiet within 0.5 to 3.3 MHz, and while nothing is converted', () => {
    assert.deepEqual(findings(adc(BURST, [0], NOW)), []);
    assert.deepEqual(findings(adc(BURST, [0], 0x04, { admodb: 0 })), []);
  });

  it('names the rate and the divider to use, once for a run, at the write to ADCON1', () => {
    const bench = adc(BURST, [0], TIMER, { admodb: 0x20, before: 'MOV TMOD,#2 | SETB TR0', ...CLEARING });
    const [finding] = findings(bench);
    assert.match(finding.message, /3\.6864 MHz \(CCLK ÷ 2\).* Set bits 7:5 of ADMODB to 2, for 2\.4576 MHz/);
    assert.deepEqual([finding.pc, finding.count], [bench.labels.control, 1]);
  });

  it('notices DIVM slowing a run that is under way', () => {
    const bench = adc(BURST, [0], NOW, { after: 'MOV R7,#0 | DJNZ R7,$ | MOV DIVM,#10' });
    assert.match(findings(bench)[0].message, /122\.88 kHz.* faster CCLK/);
  });
});

import assert from 'node:assert/strict';
import { assertNear, Bench } from '../harness/bench';
import { clocksTime, risesOf } from '../harness/probes';

/** Tables 24 and 25 of the manual, in order of rank: flag, vector, and the bit in IEN0 (0-7) or IEN1 (8-15). */
const SOURCES = [
  ['IE0', 0x03, 0],
  ['BOF', 0x2b, 5],
  ['RTCF', 0x53, 6],
  ['TF0', 0x0b, 1],
  ['SI', 0x33, 8],
  ['IE1', 0x13, 2],
  ['KBIF', 0x3b, 9],
  ['TF1', 0x1b, 3],
  ['CMF1', 0x43, 10],
  ['TI', 0x6b, 14],
  ['RI', 0x23, 4],
  ['SPIF', 0x4b, 11],
  ['ADCI1', 0x73, 15],
] as const;
const sourcesOf = (device) => SOURCES.filter(([flag]) => flag !== (device === '916' ? 'IE1' : 'SPIF'));

/** Lets every flag through to its vector: edge triggering, split serial vectors, and the enables within blocks. */
const GATES = 'MOV RSTSRC,#0 | MOV TCON,#05h | MOV SSTAT,#20h | MOV RTCCON,#62h | MOV ADCON1,#0C0h';
const write = (low, high, bits) => `MOV ${low},#${bits & 0xff} | MOV ${high},#${bits >> 8}`;
const EA = 0x80;

/** Each handler disables its own source and returns. `taken` fills with the vectors called. */
function benchFor(device, setUp) {
  const handlers = sourcesOf(device).map(
    ([, vector, bit]) => `ORG ${vector} | ANL ${bit < 8 ? 'IEN0' : 'IEN1'},#${0xff ^ (1 << (bit & 7))} | RETI`,
  );
  const bench = new Bench(`LJMP main | ${handlers.join('|')} | ORG 100h | main: ${GATES} | ${setUp}`, {
    device,
  }).runTo();
  return (...flags) => {
    const taken = [];
    bench.chip.interrupts.entered.on(() => taken.push(bench.chip.cpu.pc));
    for (const flag of flags) bench.chip.registers.bits(flag).set();
    bench.runFor('100us');
    return taken;
  };
}

describe('interrupts', () => {
  for (const device of ['915', '916', '917']) {
    const sources = sourcesOf(device);
    const flags = sources.map(([flag]) => flag);
    const everything = write('IEN0', 'IEN1', 0xffff);

    it(`of the ${device} each need their own enable bit and EA`, () => {
      for (const [flag, vector, bit] of sources) {
        assert.deepEqual(benchFor(device, write('IEN0', 'IEN1', EA | (1 << bit)))(...flags), [vector], flag);
        assert.deepEqual(benchFor(device, write('IEN0', 'IEN1', 0xffff ^ (1 << bit)))(flag), [], flag);
      }
      assert.deepEqual(benchFor(device, write('IEN0', 'IEN1', 0xffff ^ EA))(...flags), []);
    });

    it(`of the ${device} are taken by rank within a level, and by level before that`, () => {
      const byRank = sources.map(([, vector]) => vector);
      assert.deepEqual(benchFor(device, everything)(...flags), byRank);
      for (const [flag, vector, bit] of sources) {
        const rest = byRank.filter((other) => other !== vector);
        const own = 1 << bit;
        const levels = { '1 over 0': [own, 0], '2 over 1': [0xffff ^ own, own], '3 over 2': [own, 0xffff] };
        for (const [name, [low, high]] of Object.entries(levels)) {
          const setUp = `${write('IP0', 'IP1', low)} | ${write('IP0H', 'IP1H', high)} | ${everything}`;
          assert.deepEqual(benchFor(device, setUp)(...flags), [vector, ...rest], `${flag} at level ${name}`);
        }
      }
    });
  }

  it('share a vector among the flags of one block', () => {
    const shared = { WDTOF: 0x53, CMF2: 0x43, BNDI1: 0x73 };
    for (const [flag, vector] of Object.entries(shared)) {
      assert.deepEqual(benchFor('917', write('IEN0', 'IEN1', 0xffff))(flag), [vector], flag);
    }
  });

  it('clear only the timer flags and edge-triggered IEn on the way to the vector', () => {
    for (const [flag, vector] of sourcesOf('917')) {
      const bench = new Bench(
        `LJMP main | ORG ${vector} | in: SJMP $ | ORG 100h | main: ${GATES} | ${write('IEN0', 'IEN1', 0xffff)}`,
      );
      bench.runTo().chip.registers.bits(flag).set();
      assert.equal(bench.runTo('in').read(flag), /^(TF|IE)/.test(flag) ? 0 : 1, flag);
    }
  });

  it('nest only for a higher level', () => {
    for (let outer = 0; outer < 4; outer++) {
      for (let inner = 0; inner < 4; inner++) {
        const priorities = (shift) => (((inner >> shift) & 1) << 1) | (((outer >> shift) & 1) << 3);
        const bench = new Bench(`LJMP main
          ORG 0Bh | MOV 31h,30h | RETI
          ORG 1Bh | MOV 30h,#1 | SETB TF0 | NOP | NOP | NOP | MOV 30h,#2 | RETI
          main: MOV IP0,#${priorities(0)} | MOV IP0H,#${priorities(1)} | MOV IEN0,#8Ah | SETB TF1`).runFor('50us');
        assert.equal(bench.ram[0x31], inner > outer ? 1 : 2, `level ${inner} in level ${outer}`);
      }
    }
  });

  it('stay blocked after a handler that ends in RET', () => {
    const source = (end) =>
      `SJMP main | ORG 0Bh | INC R2 | ${end} | main: MOV R2,#0 | MOV IEN0,#82h | SETB TF0 | NOP | NOP | SETB TF0`;
    assert.deepEqual(
      ['RETI', 'RET'].map((end) => new Bench(source(end)).runFor('50us').ram[2]),
      [2, 1],
    );
  });

  it('push the address of the next instruction, low byte first, and nothing else', () => {
    const bench = new Bench('LJMP main | ORG 0Bh | in: SJMP $ | ORG 120h | main: MOV IEN0,#82h | SETB TF0').runTo('in');
    const { done } = bench.labels;
    assert.deepEqual([bench.read('SP'), bench.ram[8], bench.ram[9]], [9, done & 0xff, done >> 8]);
  });

  describe('latency', () => {
    /** Machine cycles from Timer 0's overflow, `counts` after it starts, to the handler's first instruction. */
    function latency(counts, code) {
      const bench = new Bench(`SJMP main | ORG 0Bh | in: SJMP $
        main: MOV TMOD,#02h | MOV TL0,#${256 - counts} | MOV IEN0,#82h | SETB TR0 | ${code}`);
      const overflows = risesOf(bench, 'TF0');
      return Math.round((bench.runTo('in').time - overflows[0]) / clocksTime(2));
    }

    it('is 3 machine cycles at best: one to poll and two to call', () => {
      assert.equal(latency(2, 'NOP | NOP | NOP | NOP | NOP'), 3);
    });

    it('grows while a MUL finishes', () => {
      assert.deepEqual(
        [1, 2, 3, 4].map((counts) => latency(counts, 'MUL AB | MUL AB | MUL AB')),
        [5, 4, 3, 6],
      );
    });

    it('includes one more instruction after a write to an enable or priority register', () => {
      for (const register of ['IEN1', 'IP0', 'IP0H', 'IP1', 'IP1H']) {
        assert.equal(latency(1, `NOP | MOV ${register},#0 | MUL AB | NOP`), 2 + 4 + 2, register);
      }
    });

    it('lets one instruction run after each RETI, however often the request returns', () => {
      const bench = new Bench(`SJMP main | ORG 3 | INC R3 | RETI
        main: MOV R2,#0 | MOV R3,#0 | MOV IEN0,#81h | INC R2 | INC R2 | INC R2 | INC R2`);
      bench.drive('P1.3', 'low').runTo();
      assert.deepEqual([bench.ram[2], bench.ram[3]], [4, 4]);
    });

    it('drops a request whose flag is cleared before it is taken', () => {
      const bench = new Bench(
        'SJMP main | ORG 0Bh | INC R2 | RETI | main: MOV R2,#0 | SETB TF0 | MOV IEN0,#82h | CLR TF0',
      );
      assert.equal(bench.runFor('50us').ram[2], 0);
    });
  });

  for (const [number, pin] of ['P1.3', 'P1.4'].entries()) {
    describe(`INT${number}`, () => {
      const counting = (setUp) =>
        new Bench(
          `SJMP main | ORG ${3 + 16 * number} | INC R2 | RETI | main: MOV R2,#0 | ${setUp} | SETB EX${number} | SETB EA`,
        ).runTo();

      it('fires once for each falling edge', () => {
        const bench = counting(`SETB IT${number}`);
        const counts = ['low', 'high', 'low', 'high'].map((level) => bench.drive(pin, level).runFor('50us').ram[2]);
        assert.deepEqual(counts, [1, 1, 2, 2]);
      });

      it('fires again and again while the level is low, and its flag tracks the pin', () => {
        const bench = counting('NOP')
          .drive(pin, 'low')
          .runFor(clocksTime(2 * 700));
        // The call, INC, RETI and one SJMP.
        assertNear(bench.ram[2], 700 / (2 + 1 + 2 + 2), 1);
        assert.equal(bench.read(`IE${number}`), 1);
        const count = bench.drive(pin, 'high').runFor('5us').ram[2];
        assert.deepEqual([bench.runFor('50us').ram[2], bench.read(`IE${number}`)], [count, 0]);
      });

      it('sees a pulse of one machine cycle, and misses one that falls between two samples', () => {
        const pulse = (from, to) => {
          const bench = counting(`SETB IT${number}`);
          const { time } = bench;
          return bench
            .drive(pin, 'low', time + clocksTime(from))
            .drive(pin, 'high', time + clocksTime(to))
            .runFor('20us').ram[2];
        };
        assert.deepEqual([pulse(0.5, 2.5), pulse(1.5, 3.5), pulse(0.5, 1.5)], [1, 1, 0]);
      });

      it('remembers an edge while it is disabled, and hears its own latch', () => {
        assert.equal(
          counting(`SETB IT${number} | MOV P1M1,#0 | CLR ${pin} | NOP | SETB ${pin}`).runFor('20us').ram[2],
          1,
        );
      });
    });
  }
});

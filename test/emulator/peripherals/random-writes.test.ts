import assert from 'node:assert/strict';
import { partNamed } from '../../../chip/parts';
import { Bench } from '../harness/bench';

const BLOCKS = ['ADC', 'Comparators', 'Keypad', 'RTC', 'Watchdog', 'Flash'];
const OTHER_REGISTERS = ['PCONA', 'DIVM', 'TCON', 'TMOD', 'P0M1', 'P0', 'IEN0', 'IEN1'];
/** Steps that random bytes would seldom hit upon. */
const IDIOMS = [
  'MOV WFEED1,#0A5h | MOV WFEED2,#5Ah',
  'MOV WDL,#1 | MOV WDCON,#05h | MOV WFEED1,#0A5h | MOV WFEED2,#5Ah',
  'MOV FMADRH,#7 | MOV FMCON,#68h',
  'MOV ADINS,#0B0h | MOV ADMODB,#40h | MOV ADMODA,#40h | MOV ADCON1,#05h',
  'MOV RTCH,#0 | MOV RTCL,#2 | MOV RTCCON,#63h',
  'MOV R7,#0 | DJNZ R7,$',
  'MOV R7,#0 | DJNZ R7,$',
];
const RUN = 20_000_000;

function randomFrom(seed) {
  let state = seed;
  return (below) => Math.floor(((state = (state * 48271) % 0x7fffffff) / 0x7fffffff) * below);
}

/** The same firmware and inputs for the same seed. */
function benchFor(seed) {
  const random = randomFrom(seed * 7919);
  const pick = (list) => list[random(list.length)];
  const device = pick(['915', '916', '917']);
  const own = partNamed(device).registers.filter(({ block }) => BLOCKS.includes(block));
  const names = [...own.map(({ name }) => name), ...OTHER_REGISTERS];
  const steps = Array.from({ length: 60 }, () => (random(3) === 0 ? pick(IDIOMS) : `MOV ${pick(names)},#${random(256)}`));
  const vectors = partNamed(device).interrupts.map(({ vector }) => `ORG ${vector} | CLR EA | RETI`);
  const source = `LJMP main | ${vectors.join('|')} | ORG 80h | main: ${steps.join('|')} | MOV PCON,#${random(4)} | LJMP main`;
  const bench = new Bench(source, { device, ucfg1: pick([0x63, 0x63, 0xe3, 0xf3]), clkinHertz: pick([undefined, 1e6]) });
  for (let count = 0; count < 40; count++) bench.drive(`P0.${1 + random(5)}`, random(34) / 10, random(RUN));
  for (let count = 0; count < 3; count++) bench.input({ kind: 'reset', cause: pick(['pin', 'power-on']) }, random(RUN));
  return bench;
}

describe('the analog, timekeeping and flash blocks under random writes and voltages', () => {
  it('end in the same state in one slice as in many, with a look, a detour and a restore between them', () => {
    for (let seed = 1; seed <= Number(process.env.SEEDS ?? 40); seed++) {
      const whole = benchFor(seed).runFor(RUN);
      const { machine, chip } = benchFor(seed);
      const random = randomFrom(seed);
      while (machine.time < RUN) {
        machine.runUntil(Math.min(RUN, machine.time + 1 + random(RUN / 4)));
        for (const block of BLOCKS) assert.doesNotMatch(chip.describe(block), /NaN|undefined|Infinity| -\d/, `seed ${seed}`);
        const snapshot = machine.save();
        machine.runUntil(machine.time + random(RUN / 10));
        machine.restore(snapshot);
      }
      assert.deepEqual(machine.save(), whole.machine.save(), `seed ${seed}`);
    }
  });
});

import assert from 'node:assert/strict';
import { Random, seeds } from '../../random';
import { BoardBench } from '../harness/board-bench';
import { AA, EN, PULL_UPS, setUp, STA, STO } from '../harness/i2c-firmware';
import { eventsOf } from '../harness/probes';

const RUN = 10_000_000;
const SPI_PINS = { sck: 'P2.5', mosi: 'P2.2', miso: 'P2.3', ss: 'P2.4' };
const SLAVES = {
  ...PULL_UPS,
  memory: { type: '24C02', writeTime: '100us' },
  sensor: { type: 'LM75' },
  device: { type: 'spi-slave', ...SPI_PINS, reply: [1, 2, 3] },
  register: { type: '74HC595', data: 'P2.2', clock: 'P2.5', latch: 'P2.4' },
};
const OWN = 0x21;
const ADDRESSES = [0, OWN, OWN, 0x48, 0x50, 0x7f];

/** Firmware that answers each status at random, against other masters and noise on the lines. */
function randomBench(seed) {
  const random = new Random(seed);
  const byte = () => random.below(256);
  const control = () => random.pick([AA, AA, AA, 0, STA, STA | AA, STO | AA, STA | STO, byte()]);
  const step = () =>
    random.pick([
      `MOV I2DAT,#${(random.pick(ADDRESSES) << 1) | random.below(2)} | MOV I2CON,#${EN | control()}`,
      `MOV I2CON,#${EN | control()}`,
      `MOV SPCTL,#${0x40 | byte()} | MOV P2M1,#${random.pick([0, byte()])}`,
      `MOV SPDAT,#${byte()} | CPL P2.4`,
    ]) + ' | MOV R7,#100 | JB SI,$+5 | DJNZ R7,$-3\n';
  const transfer = () => ({
    address: random.pick(ADDRESSES),
    write: random.list(random.below(3), byte),
    read: random.below(3),
  });
  const i2cMaster = (rate) => ({ type: 'i2c-master', rate, repeat: '2ms', script: random.list(3, transfer) });
  const spiMaster = {
    type: 'spi-master',
    ...SPI_PINS,
    mode: random.below(4),
    repeat: '1ms',
    script: [{ write: [1, 2] }],
  };
  const bench = new BoardBench(
    `${setUp(4 + random.below(20), 4 + random.below(20))} MOV I2ADR,#${(OWN << 1) | 1} | MOV TMOD,#20h | MOV TH1,#240 | SETB TR1
     again: ${random.list(50, step).join('')} LJMP again`,
    { ...SLAVES, slow: i2cMaster('100kHz'), fast: i2cMaster('400kHz'), ...(random.below(2) && { spiMaster }) },
    { device: '916' },
  );
  for (let count = random.below(6); count > 0; count--) {
    const [pin, at] = [random.pick(['P1.2', 'P1.3', 'P2.4', 'P2.5']), random.below(RUN)];
    bench.drive(pin, 'low', at).drive(pin, 'floating', at + 1 + random.below(20_000));
  }
  return bench;
}

describe('both buses with every part on them', () => {
  it('cost no event while they are on but idle', () => {
    const source = `${setUp()} MOV I2CON,#${EN | AA} | MOV SPCTL,#0D0h | MOV P2M1,#0 | MOV SPDAT,A`;
    const bench = new BoardBench(source, SLAVES, { device: '916' });
    assert.ok(eventsOf(bench, 'SPI', '1ms') > 0);
    for (const owner of ['I2C', 'SPI', 'board']) assert.equal(eventsOf(bench, owner, '10ms'), 0, owner);
  });

  it('end random traffic in the same state in one slice as in many, with looks, detours and restores', () => {
    const statuses = new Set();
    for (const seed of seeds(15)) {
      const { machine, chip } = randomBench(seed);
      const random = new Random(seed);
      const i2stat = chip.registers.sfr('I2STAT');
      i2stat.changed.on(() => statuses.add(i2stat.value));
      while (machine.time < RUN) {
        const words = [
          chip.describe('I2C'),
          chip.describe('SPI'),
          ...machine.board.parts.map((part) => part.view().description),
        ];
        assert.doesNotMatch(words.join(), /NaN|undefined|unknown|Infinity|bit (-|9)|bit 8(?! of)/, `seed ${seed}`);
        const snapshot = machine.save();
        machine.runUntil(machine.time + random.below(RUN / 20));
        machine.restore(snapshot);
        machine.runUntil(Math.min(RUN, machine.time + 1 + random.below(RUN / 20)));
      }
      assert.deepEqual(machine.save(), randomBench(seed).runFor(RUN).machine.save(), `seed ${seed}`);
    }
    assert.ok(statuses.size >= 20, `the traffic reached only ${statuses.size} of the 27 status codes`);
  });
});

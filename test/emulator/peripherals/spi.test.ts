import assert from 'node:assert/strict';
import { assertNear, Bench, CCLK } from '../harness/bench';
import { BoardBench } from '../harness/board-bench';
import { assertFinding, assertQuiet } from '../harness/findings';
import { poke } from '../harness/probes';

const [SSIG, SPEN, DORD, MSTR] = [0x80, 0x40, 0x20, 0x10];
const WIRES = { sck: 'P2.5', mosi: 'P2.2', miso: 'P2.3', ss: 'P2.4' };
const FORMATS = [0, 1, 2, 3].flatMap((mode) => ['msb-first', 'lsb-first'].map((order) => ({ mode, order })));
const formatBits = ({ mode, order }) => (mode << 2) | (order === 'lsb-first' ? DORD : 0);

const on916 = (source, parts = {}) => new BoardBench(source, parts, { device: '916' });
/** Waits for SPIF, clears it, and stores the byte received. */
const take = (address) => `MOV A,SPSTAT | JNB ACC.7,$-2 | MOV SPSTAT,#80h | MOV ${address},SPDAT\n`;
const MASTER_PINS = 'MOV P2M1,#08h | MOV P2M2,#34h\n';
const SLAVE_PINS = 'MOV P2M1,#34h | MOV P2M2,#08h\n';
const asMaster = (bits) => `MOV SPCTL,#${SSIG | SPEN | MSTR | bits} | ${MASTER_PINS}`;

describe('SPI master', () => {
  for (const format of FORMATS) {
    const { mode, order } = format;

    it(`puts the bits on MOSI for the sampling edges of mode ${mode}, ${order}`, () => {
      const bench = on916(`${asMaster(formatBits(format))}go: MOV SPDAT,#0C5h | ${take(0x30)}`).runTo('go');
      const { nets } = bench.machine;
      const idle = mode >= 2 ? 'high' : 'low';
      let bits = '';
      assert.equal(bench.level('P2.5'), idle);
      nets.find('P2.5').levelChanged.on((high) => {
        if (high === (mode === 0 || mode === 3)) bits += Number(nets.find('P2.2').high);
      });
      assert.deepEqual([bench.runTo().level('P2.5'), bits], [idle, order === 'msb-first' ? '11000101' : '10100011']);
    });

    it(`exchanges bytes with a slave in mode ${mode}, ${order}`, () => {
      const bench = on916(
        `${asMaster(formatBits(format))} CLR P2.4 | MOV SPDAT,#0C5h | ${take(0x30)} MOV SPDAT,#1Eh | ${take(0x31)} SETB P2.4`,
        { slave: { type: 'spi-slave', ...WIRES, ...format, reply: [0x93, 0x2b] } },
      ).runTo();
      assert.deepEqual([bench.ram[0x30], bench.ram[0x31], bench.view('slave').text], [0x93, 0x2b, 'received C5 1E']);
      assert.deepEqual([bench.level('P2.3'), bench.checks], ['floating', []]);
    });
  }

  [4, 16, 64, 128].forEach((divisor, spr) => {
    it(`clocks at CCLK / ${divisor}, and sets SPIF after 8.5 bits`, () => {
      const bench = on916(`${asMaster(spr)}MOV SPDAT,#0 | written: ORL PCON,#1`).runTo('written');
      const start = bench.time;
      const edges = bench.edges('P2.5');
      let finished;
      bench.chip.registers.sfr('SPSTAT').changed.on(() => (finished = bench.time));
      bench.runFor('1ms');
      assert.equal(edges.length, 16);
      assertNear(edges[14].time - edges[0].time, (7 * divisor * 1e9) / CCLK, 1);
      assertNear(finished - start, (8.5 * divisor * 1e9) / CCLK, 1);
    });
  });

  it('drops a byte written in mid-transfer and sets WCOL; each flag clears by a 1', () => {
    const bench = on916(
      `${asMaster(1)} CLR P2.4 | MOV SPDAT,#11h | MOV SPDAT,#22h | DJNZ R7,$ | MOV A,SPDAT | MOV SPSTAT,#0 | MOV 30h,SPSTAT
       MOV SPSTAT,#40h | MOV 31h,SPSTAT`,
      { slave: { type: 'spi-slave', ...WIRES } },
    ).runTo();
    assert.deepEqual([bench.ram[0x30], bench.ram[0x31], bench.view('slave').bytes], [0xc0, 0x80, [0x11]]);
  });

  it('calls vector 004Bh, and leaves SPIF set', () => {
    const bench = on916(
      `LJMP main | ORG 4Bh | handler: SJMP $ | main: ${asMaster(0)} SETB ESPI | SETB EA | MOV SPDAT,#0`,
    );
    assert.equal(bench.runTo('handler').read('SPIF'), 1);
  });

  it('shows nothing on pins that are still input-only', () => {
    const bench = on916(`MOV SPCTL,#${SSIG | SPEN | MSTR} | MOV SPDAT,#0 | ${take(0x30)}`);
    const edges = bench.edges('P2.5');
    assert.deepEqual([bench.runTo().ram[0x30], edges], [0xff, []]);
  });

  it('does nothing while SPEN is clear', () => {
    const bench = on916(`${asMaster(0)}ANL SPCTL,#${0xff - SPEN} | MOV SPDAT,#0`).runFor('1ms');
    assert.deepEqual(
      [bench.read('SPIF'), bench.level('P2.5'), bench.chip.activeFunctions().has('MOSI')],
      [0, 'high', false],
    );
  });

  it('stands still while SPPD is set, between bytes or within one, and makes no false edge', () => {
    const bench = on916(
      `${asMaster(3)} CLR P2.4 | ORL PCONA,#4 | ANL PCONA,#0FBh
      MOV SPDAT,#0C5h | MOV R2,#100 | DJNZ R2,$ | ORL PCONA,#4 | ${take(0x30)} SETB P2.4`,
      { slave: { type: 'spi-slave', ...WIRES, reply: [0x93] } },
    ).runFor('1ms');
    assert.deepEqual([bench.read('SPIF'), bench.chip.describe('SPI')], [0, 'powered down by PCONA']);
    poke(bench, 'PCONA', 0).runTo();
    assert.deepEqual([bench.ram[0x30], bench.view('slave').text], [0x93, 'received C5']);
  });

  it('is told that SPICLK floats between bytes while it watches SS, unless a resistor holds it', () => {
    const source = `${MASTER_PINS} bad: MOV SPCTL,#${SPEN | MSTR} | MOV SPDAT,#0 | ${take(0x30)}`;
    assertFinding(on916(source).runTo(), 'floating-input', 'bad', /lets go of SPICLK \(P2\.5\).*Set SSIG.*pull-down/);
    assertQuiet(on916(source).drive('P2.5', 'pulldown').runTo());
  });

  it('drives the bus only during a byte while it watches SS', () => {
    const bench = on916(`MOV P2M1,#18h | MOV P2M2,#24h | MOV SPCTL,#${SPEN | MSTR | 3} | go: MOV SPDAT,#0`).runTo('go');
    const levels = () => [bench.level('P2.5'), bench.level('P2.2')];
    assert.deepEqual(levels(), ['floating', 'floating']);
    assert.equal(bench.runFor('50us').level('P2.2'), 'low');
    assert.equal(bench.chip.describe('SPI'), 'master at 57.6 kHz, mode 0, MSB first, sending 00h, bit 3 of 8');
    bench.runFor('1ms');
    assert.deepEqual(levels(), ['floating', 'floating']);
  });

  it('becomes a slave when SS falls, even in mid-byte, and stays one', () => {
    const bench = on916(`MOV P2M1,#10h | MOV P2M2,#2Ch | MOV SPCTL,#${SPEN | MSTR | 3} | MOV SPDAT,#0`);
    bench.drive('P2.4', 'low', '30us').runFor('40us');
    assert.deepEqual(
      [bench.read('MSTR'), bench.read('SPIF'), bench.level('P2.5'), bench.level('P2.3')],
      [0, 1, 'floating', 'low'],
    );
    bench.drive('P2.4', 'high').runFor('1ms');
    assert.deepEqual([bench.read('MSTR'), bench.level('P2.3')], [0, 'floating']);
  });

  it('stays a master when SS is ignored, or is its own output', () => {
    const ignored = on916(`MOV SPCTL,#${SSIG | SPEN | MSTR}`).drive('P2.4', 'low');
    const output = on916(`${MASTER_PINS} MOV SPCTL,#${SPEN | MSTR} | CLR P2.4`);
    assert.deepEqual([ignored.runTo().read('MSTR'), output.runTo().read('MSTR')], [1, 1]);
  });
});

describe('SPI slave', () => {
  const withHost = (source, format, ...frames) =>
    on916(SLAVE_PINS + source, {
      host: { type: 'spi-master', ...WIRES, ...format, script: frames.map((write) => ({ at: '50us', write })) },
    });

  for (const format of FORMATS) {
    it(`exchanges bytes with a master in mode ${format.mode}, ${format.order}`, () => {
      const source = `MOV SPCTL,#${SPEN | formatBits(format)} | MOV SPDAT,#93h | ${take(0x30)} JNB P2.4,$ | MOV SPDAT,#2Bh | ${take(0x31)}`;
      const bench = withHost(source, format, 0xc5, 0x1e).runFor('1ms');
      assert.deepEqual([bench.ram[0x30], bench.ram[0x31], bench.read('WCOL')], [0xc5, 0x1e, 0]);
      assert.equal(bench.view('host').text, 'wrote C5, read 93\nwrote 1E, read 2B');
      assert.deepEqual([bench.level('P2.3'), bench.checks], ['floating', []]);
    });
  }

  it('can be reloaded with SS low if CPHA = 1, but collides and echoes if CPHA = 0', () => {
    const results = [1, 0].map((mode) => {
      const source = `MOV SPCTL,#${SPEN | (mode << 2)} | MOV SPDAT,#1 | ${take(0x30)} MOV SPDAT,#2`;
      const bench = withHost(source, { mode }, [0xaa, 0xbb]).runFor('1ms');
      return [bench.view('host').bytes, bench.read('WCOL')];
    });
    assert.deepEqual(results, [
      [[1, 2], 0],
      [[1, 0xaa], 1],
    ]);
  });

  it('overwrites a byte that was not read', () => {
    assert.equal(
      withHost(`MOV SPCTL,#${SPEN | 4}`, { mode: 1 }, [1, 2, 3])
        .runFor('1ms')
        .read('SPDAT'),
      3,
    );
  });

  it('ignores the clock while it is not selected, unless SSIG is set', () => {
    const flags = [0, SSIG].map((ssig) =>
      withHost(`MOV SPCTL,#${SPEN | ssig | 4}`, { mode: 1, ss: undefined }, 7)
        .runFor('1ms')
        .read('SPIF'),
    );
    assert.deepEqual(flags, [0, 1]);
  });

  it('drops part of a byte when SS rises', () => {
    const bench = withHost(`MOV SPCTL,#${SPEN | 4}`, { mode: 1, ss: undefined }, 0xff, 0x5a);
    bench.drive('P2.4', 'low').drive('P2.4', 'high', '110us').drive('P2.4', 'low', '170us');
    assert.equal(bench.runFor('180us').read('SPIF'), 0);
    assert.equal(bench.runFor('1ms').read('SPDAT'), 0x5a);
  });

  it('says when the clock is above CCLK / 6', () => {
    const checks = ['1.2MHz', '2MHz'].map((rate) => withHost(`MOV SPCTL,#${SPEN}`, { rate }, 1).runFor('1ms').checks);
    assert.deepEqual(checks, [[], ['clock-limit']]);
  });
});

describe('SPI on the other parts', () => {
  it('is absent', () => {
    for (const device of ['915', '917']) assert.equal(new Bench('NOP', { device }).chip.describe('SPI'), '');
  });
});

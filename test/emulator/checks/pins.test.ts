import assert from 'node:assert/strict';
import { Bench } from '../harness/bench';
import { BoardBench } from '../harness/board-bench';
import { assertFinding, assertQuiet } from '../harness/findings';
import { poke } from '../harness/probes';

const UART = 'MOV BRGR0,#30h | MOV BRGCON,#3 | MOV SCON,#50h';
const run = (source, options?) => new Bench(source, options).runFor('3ms');

describe('input-only-output', () => {
  const BLINKS = {
    CPL: 'bad: CPL P0.1',
    XRL: 'bad: XRL P0,#2',
    'a copy of a bit in RAM': 'CPL F0 | MOV C,F0 | bad: MOV P0.1,C',
    'whole bytes': 'CPL F0 | MOV A,#0FFh | MOV C,F0 | MOV ACC.1,C | bad: MOV P0,A',
  };
  for (const [how, blink] of Object.entries(BLINKS)) {
    it(`finds a blink by ${how} with no port mode set, and not once the mode is set`, () => {
      const loop = `again: ${blink.replace('bad:', '| bad:')} | SJMP again`;
      assertFinding(run(loop), 'input-only-output', 'bad', /toggles P0\.1, .*still input-only.*Clear bit 1 of P0M1/);
      assertQuiet(run(`ANL P0M1,#0FDh | ${loop}`));
    });
  }

  it('finds a blink by two lines, at both', () => {
    const bench = run('on: CLR P0.1 | off: SETB P0.1 | SJMP on');
    assert.deepEqual(
      bench.chip.findings.all.map(({ check, pc }) => [check, pc]),
      ['on', 'off'].map((label) => ['input-only-output', bench.labels[label]]),
    );
  });

  it('finds P0 = ~P0, which writes the same zeros for ever', () => {
    const bench = run('again: MOV A,P0 | CPL A | bad: MOV P0,A | SJMP again');
    assertFinding(bench, 'input-only-output', 'bad', /keeps writing 0 to P0\.0, .* and P0\.7.*Clear bits 0, /);
  });

  it('finds the one pin that was left out of the mode', () => {
    const bench = run('MOV P0M1,#0FDh | again: CPL P0.1 | bad: CPL P0.2 | SJMP again');
    assertFinding(bench, 'input-only-output', 'bad', /Clear bit 2 of P0M1; for push-pull, also set bit 2 of P0M2/);
  });

  it('finds the input-only one of two pins that a constant picks out together', () => {
    const xor = run('MOV P0M1,#0FDh | bad: XRL P0,#6 | SJMP bad');
    assertFinding(xor, 'input-only-output', 'bad', /toggles P0\.2, .*Clear bit 2 of P0M1/);
    const { chip } = run('MOV P0M1,#0FDh | again: ANL P0,#0F9h | ORL P0,#6 | SJMP again');
    assert.deepEqual(
      chip.findings.all.map(({ message }) => /toggles (.*?),/.exec(message)[1]),
      ['P0.2', 'P0.2'],
    );
  });

  it('names the instruction that undid the mode', () => {
    const bench = run('MOV P0M1,#0FDh | MOV P0M1,#0FBh | bad: CPL P0.1 | SJMP bad');
    assertFinding(bench, 'input-only-output', 'bad', /the instruction at 0003h has made the pin input-only again/);
  });

  it('says that P1.5 can never be an output', () => {
    const bench = run('MOV P1M1,#0 | MOV P1M2,#0FFh | bad: CPL P1.5 | SJMP bad');
    assertFinding(bench, 'input-only-output', 'bad', /P1\.5 is always an input/);
  });

  const PERIPHERALS = [
    ['P1.0', /TxD/, `${UART} | bad: MOV SBUF,#55h`, 'ANL P1M1,#0FEh'],
    ['P1.1', /mode 0 data.*set SM1/, 'ANL P1M1,#0FEh | bad: MOV SBUF,#55h', 'ANL P1M1,#0FDh'],
    ['P0.7', /Timer 1/, 'MOV TMOD,#20h | bad: ORL AUXR1,#20h | SETB TR1', 'ANL P0M1,#7Fh'],
    ['P0.7', /CLKOUT/, 'bad: ORL TRIM,#40h', 'ANL P0M1,#7Fh'],
  ] as const;
  for (const [pin, words, start, setMode] of PERIPHERALS) {
    it(`finds ${words.source.split('.')[0]} on ${pin}, at the line that started it`, () => {
      assert.ok(assertFinding(run(start), 'input-only-output', 'bad', words).message.includes(pin));
      assertQuiet(run(`${setMode} | ${start}`));
    });
  }

  it('finds each output of an SPI master, and allows a slave that only listens', () => {
    const { chip } = run('MOV SPCTL,#0D0h | MOV SPDAT,#55h', { device: '916' });
    assert.deepEqual(chip.findings.all.map(({ message }) => /P2\.\d/.exec(message)[0]).sort(), ['P2.2', 'P2.5']);
    const slave = new Bench('MOV SPCTL,#0C4h', { device: '916' }).drive('P2.5', 'low').runTo();
    for (let edge = 0; edge < 48; edge++) {
      slave
        .drive('P2.2', edge % 4 < 2 ? 'low' : 'high')
        .drive('P2.5', edge % 2 === 0 ? 'high' : 'low')
        .runFor('10us');
    }
    assert.equal(slave.read('SPDAT'), 0x55);
    assertQuiet(slave);
  });

  const CORRECT = {
    'setting latches before their modes':
      'MOV P0,#0 | SETB P0.1 | CLR P0.1 | MOV P0M1,#0 | again: CPL P0.1 | SJMP again',
    'a whole byte to a port that has some inputs': 'MOV P0M1,#0F0h | again: INC P0 | SJMP again',
    'refreshing a port that has some inputs': 'MOV P0M1,#0F0h | again: MOV P0,#0 | SJMP again',
    'inverting a whole port that has some inputs': 'MOV P0M1,#0F0h | again: XRL P0,#0FFh | SJMP again',
    'a whole byte, and then 1 to the inputs': 'MOV P0M1,#0F0h | again: INC A | MOV P0,A | ORL P0,#0F0h | SJMP again',
    'putting the latches of inputs back to 1': 'MOV P0M1,#0F0h | again: MOV P0,#0 | ORL P0,#0F1h | SJMP again',
    'clearing a field that takes in an input':
      'MOV P0M1,#0F8h | MOV A,#5 | again: ANL P0,#0F0h | ORL P0,A | SJMP again',
    'driving a line by its mode alone': 'again: CLR P0.1 | ANL P0M1,#0FDh | ORL P0M1,#2 | SJMP again',
    'a bus pin that is an input for a byte':
      'again: ANL P0M1,#0FDh | ORL P0M1,#2 | MOV R2,#16 | bit: CPL P0.1 | DJNZ R2,bit | SJMP again',
    'a wave that starts just before its mode is set':
      'MOV TMOD,#20h | MOV TH1,#0FEh | MOV TL1,#0FEh | ORL AUXR1,#20h | SETB TR1 | MOV R2,#50 | DJNZ R2,$ | ANL P0M1,#7Fh',
    'setting REN before the mode of the UART': 'SETB REN | MOV R2,#50 | DJNZ R2,$ | SETB SM1',
  };
  for (const [what, source] of Object.entries(CORRECT)) it(`allows ${what}`, () => assertQuiet(run(source)));

  it("allows a debugger's edits", () => {
    const bench = run('NOP');
    for (let count = 0; count < 10; count++) poke(bench, 'P0', count % 2 === 0 ? 0 : 0xff);
    assertQuiet(bench);
  });
});

describe('floating-input', () => {
  const TESTS = {
    JB: 'bad: JB P0.2,done',
    'MOV C': 'bad: MOV C,P0.2',
    'a mask': 'bad: MOV A,P0 | ANL A,#4 | JZ done',
    'a mask in A': 'MOV A,#4 | bad: ANL A,P0 | JZ done',
    'a bit of a copy': 'bad: MOV A,P0 | JNB ACC.2,done',
    rotation: 'bad: MOV A,P0 | RR A | RR A | RRC A | JC done',
  };
  for (const [how, source] of Object.entries(TESTS)) {
    it(`finds a test by ${how} of that pin alone, unless something drives it`, () => {
      assertFinding(run(source), 'floating-input', 'bad', /tests P0\.2, which nothing drives.*clearing bit 2 of P0M1/);
      assertQuiet(run(`ANL P0M1,#0FBh | ${source}`));
      for (const drive of ['low', 'pullup', 1.0]) assertQuiet(new Bench(source).drive('P0.2', drive).runTo());
    });
  }

  it('gives the cure for each of several pins', () => {
    const bench = run('bad: MOV A,P0 | ANL A,#6 | JZ done');
    assertFinding(bench, 'floating-input', 'bad', /tests P0\.1 and P0\.2.*clearing bits 1 and 2 of P0M1/);
  });

  it('asks for a resistor on a pin that has no pull-up in any mode', () => {
    assertFinding(run('MOV P1M1,#0 | bad: JB P1.3,done'), 'floating-input', 'bad', /Add a pull-up to the board/);
  });

  it('finds a button that has no pull-up', () => {
    const bench = new BoardBench('bad: JB P0.2,$', { key: { type: 'button', pin: 'P0.2' } }).runFor('1ms');
    assertFinding(bench, 'floating-input', 'bad', /P0\.2/);
  });

  it('counts each test, but a wait only once, which keeps it fast', () => {
    const tests = run('MOV R2,#5 | bad: JNB P0.2,done | DJNZ R2,bad');
    assert.equal(assertFinding(tests, 'floating-input', 'bad', /P0\.2/).count, 5);
    const wait = run('bad: JB P0.2,$');
    assert.equal(assertFinding(wait, 'floating-input', 'bad', /P0\.2/).count, 1);
    assert.ok(wait.machine.effort < wait.chip.cpu.instructions / 50);
  });

  it('allows reading a port to change other bits, a disconnected input, and RxD', () => {
    assertQuiet(run('MOV P0M1,#0FEh | MOV A,P0 | ORL A,#1 | MOV P0,A'));
    assertQuiet(run('MOV PT0AD,#04h | JB P0.2,done'));
    assertQuiet(run(`${UART} | JB P1.1,done`));
  });
});

describe('pin-conflict', () => {
  it('finds a byte arriving on RxD after P1M1=0, P1M2=FFh, P1=0', () => {
    const bench = run(`${UART} | MOV P1M1,#0 | MOV P1M2,#0FFh | bad: MOV P1,#0`);
    assertQuiet(bench);
    bench.send('U').runFor('1ms');
    assertFinding(
      bench,
      'pin-conflict',
      'bad',
      /P1\.1 \(RxD\) drive low in push-pull mode.*serial terminal.*set bit 1 of P1M1/,
    );
  });

  it('finds none on P1.2 and P1.3, which never drive high', () => {
    const bench = run('MOV P1M1,#0 | MOV P1M2,#0FFh');
    assert.deepEqual([bench.level('P1.2'), bench.level('P1.3'), bench.level('P1.4')], ['floating', 'floating', 'high']);
    assertQuiet(bench.drive('P1.2', 'low').drive('P1.3', 'low').runFor('1ms'));
  });

  it('counts each press of a button on a pin that drives high, and names the button', () => {
    const bench = new BoardBench('ANL P0M1,#0FBh | bad: ORL P0M2,#4', { key: { type: 'button', pin: 'P0.2' } });
    for (const action of ['press', 'release', 'press']) bench.runFor('1ms').act('key', action);
    assert.equal(
      assertFinding(bench.runFor('1ms'), 'pin-conflict', 'bad', /drive high.*while the part "key"/).count,
      2,
    );
  });

  it('finds a quasi-bidirectional pin that pulls low against a driver, and allows its weak high', () => {
    const bench = new Bench('MOV P0M1,#0 | bad: CLR P0.2').drive('P0.2', 'high').drive('P0.3', 'low').runFor('1ms');
    assertFinding(bench, 'pin-conflict', 'bad', /keep its latch at 1/);
  });

  it('finds a START that waits for ever because of a 0 in the latch of SCL or SDA', () => {
    const start = 'MOV I2CON,#40h | SETB STA';
    const bench = run(`bad: MOV P1,#0F7h | ${start}`);
    assertFinding(bench, 'pin-conflict', 'bad', /latch of P1\.3, which holds SDA low.*at 0006h asks for never comes/);
    assert.equal(bench.read('SI'), 0);
    assert.equal(assertFinding(run(`bad: MOV P1,#0 | ${start}`), 'pin-conflict', 'bad', /SCL/).count, 2);
    for (const cure of ['ORL P1,#0Ch', 'ORL P1M1,#0Ch']) {
      const cured = run(`MOV P1,#0 | ${cure} | ${start}`);
      assert.deepEqual([cured.read('SI'), cured.checks], [1, []]);
    }
  });

  it('allows driving against a resistor', () => {
    assertQuiet(
      new Bench('MOV P0M1,#0 | MOV P0M2,#0FFh | CLR P0.2')
        .drive('P0.2', 'pullup')
        .drive('P0.3', 'pulldown')
        .runFor('1ms'),
    );
  });
});

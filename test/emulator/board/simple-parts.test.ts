import assert from 'node:assert/strict';
import { assertNear, measure } from '../harness/bench';
import { BoardBench } from '../harness/board-bench';

const PUSH_PULL_P0 = 'MOV P0M1,#0 | MOV P0M2,#0FFh';
const ASLEEP = 'ORL PCON,#1';

describe('LED', () => {
  it('lights by a high anode or a low cathode, and not on an input-only pin', () => {
    const bench = new BoardBench('CLR P0.2 | MOV P0M1,#0F0h | MOV P0M2,#0Fh', {
      high: { type: 'led', anode: 'P0.1', color: 'blue' },
      low: { type: 'led', cathode: 'P0.2' },
      both: { type: 'led', anode: 'P0.1', cathode: 'P0.2' },
      reversed: { type: 'led', anode: 'P0.2', cathode: 'P0.1' },
      floating: { type: 'led', anode: 'P0.4' },
    }).runTo();
    assert.deepEqual(
      ['high', 'low', 'both', 'reversed', 'floating'].map((name) => bench.view(name).brightness),
      [1, 1, 1, 0, 0],
    );
    const { color, wires, description } = bench.view('high');
    assert.deepEqual([color, wires, description], ['blue', { anode: 'P0.1', cathode: 'GND' }, 'on']);
  });

  it('barely glows on the pull-up of a quasi-bidirectional pin', () => {
    const view = new BoardBench('MOV P0M1,#0', { led: { type: 'led', anode: 'P0.1' } }).runTo().view('led');
    assert.match(view.description, /barely glows/);
    assert.equal(view.lit, false);
  });

  it('is as bright as its PWM duty, follows a change, and is right again after a restore', () => {
    const pwm = `${PUSH_PULL_P0} | MOV TMOD,#20h | MOV TAMOD,#10h | MOV TH1,#192 | ORL AUXR1,#20h | SETB TR1`;
    const bench = new BoardBench(pwm, { led: { type: 'led', anode: 'P0.7' } }).runFor('30ms');
    assertNear(bench.view('led').brightness, 64 / 256, 0.001);
    const snapshot = bench.machine.save();
    const setTh1 = (value) => bench.input({ kind: 'poke', space: 'sfr', address: 0x8d, value, mask: 0xff });
    assert.equal(setTh1(64).runFor('30ms').view('led').description, '75 % bright');
    assert.equal(setTh1(255).runFor('30ms').view('led').brightness, 0);
    bench.machine.restore(snapshot);
    assertNear(bench.view('led').brightness, 64 / 256, 0.001);
  });
});

describe('button, switch and resistors', () => {
  const pulledUp = (button) => ({
    key: { type: 'button', pin: 'P1.4', ...button },
    r: { type: 'pull-up', pin: 'P1.4' },
  });

  it('pulls its pin to GND while pressed', () => {
    const bench = new BoardBench(ASLEEP, pulledUp());
    assert.equal(bench.level('P1.4'), 'high');
    assert.equal(bench.act('key', 'press').level('P1.4'), 'low');
    assert.equal(bench.view('key').closed, true);
    assert.equal(bench.act('key', 'release').level('P1.4'), 'high');
  });

  it('bounces for the given time, on pressing and on releasing, and settles', () => {
    const bench = new BoardBench(ASLEEP, pulledUp({ bounce: '5ms' }));
    const edges = bench.edges('P1.4');
    bench.act('key', 'press', undefined, '1ms').act('key', 'release', undefined, '20ms').runFor('40ms');
    const pressing = edges.filter(({ time }) => time < 20e6);
    assert.ok(pressing.length > 3);
    assert.deepEqual(
      [pressing[0], pressing.at(-1)],
      [
        { time: 1e6, high: false },
        { time: 6e6, high: false },
      ],
    );
    assert.deepEqual(edges.at(-1), { time: 25e6, high: true });
  });

  it('joins two pins, so that a key matrix shows ghost keys and recovers from them', () => {
    const key = (pin, to) => ({ type: 'button', pin, to });
    const bench = new BoardBench('MOV P0M1,#0 | CLR P0.1', {
      a: key('P0.1', 'P0.3'),
      b: key('P0.2', 'P0.3'),
      c: key('P0.2', 'P0.4'),
      d: key('P0.1', 'P0.4'),
    }).runTo();
    const columns = () => [bench.level('P0.3'), bench.level('P0.4')];
    bench.act('a', 'press');
    assert.deepEqual(columns(), ['low', 'high']);
    bench.act('b', 'press').act('c', 'press');
    assert.deepEqual(columns(), ['low', 'low']);
    bench.act('d', 'press').act('a', 'release').act('d', 'release');
    assert.deepEqual(columns(), ['high', 'high']);
  });

  it('starts a switch closed, to VDD, against a pull-down, and toggles it', () => {
    const bench = new BoardBench(ASLEEP, {
      mode: { type: 'switch', pin: 'P0.2', to: 'vdd', closed: true },
      r: { type: 'pull-down', pins: ['p0_2', 'P0^3'] },
    });
    assert.deepEqual([bench.level('P0.2'), bench.level('P0.3')], ['high', 'low']);
    assert.equal(bench.act('mode', 'toggle').level('P0.2'), 'low');
    assert.equal(bench.act('mode', 'close').level('P0.2'), 'high');
    assert.equal(bench.act('mode', 'open').view('mode').description, 'open');
  });
});

describe('potentiometer', () => {
  it("divides the board's VDD, as it is turned and as VDD changes", () => {
    const bench = new BoardBench(ASLEEP, { knob: { type: 'potentiometer', pin: 'P0.1' } }, { board: { vdd: '3V' } });
    assert.equal(bench.volts('P0.1'), 1.5);
    assert.equal(bench.act('knob', 'position', '25%').volts('P0.1'), 0.75);
    assert.equal(bench.input({ kind: 'vdd', volts: 3.6 }).volts('P0.1'), 0.9);
    assert.equal(bench.view('knob').position, 0.25);
  });
});

describe('signal sources', () => {
  const benchWith = (settings) => new BoardBench(ASLEEP, { source: { pin: 'P0.1', ...settings } });
  const voltsAt = (bench, milliseconds) =>
    milliseconds.map((time) => (bench.machine.runUntil(time * 1e6), bench.volts('P0.1')));
  const assertVolts = (actual, expected) => expected.forEach((volts, index) => assertNear(actual[index], volts, 0.012));

  it('makes a square wave that does not drift', () => {
    const bench = benchWith({ type: 'square-wave', frequency: '3kHz', duty: '30%', start: '1ms' });
    const edges = bench.edges('P0.1');
    bench.runFor('1.0011s');
    assertNear(measure(edges).duty, 0.3, 1e-5);
    assert.deepEqual(
      [edges[0], edges[6000]],
      [
        { time: 1e6, high: true },
        { time: 1001e6, high: true },
      ],
    );
  });

  it('holds a square wave of 0 % low and one of 100 % high', () => {
    const levels = ['0%', '100%'].map((duty) =>
      voltsAt(benchWith({ type: 'square-wave', frequency: '1kHz', duty }), [0, 1.5]),
    );
    assert.deepEqual(levels, [
      [0, 0],
      [3.3, 3.3],
    ]);
  });

  it('makes a sine wave to within a count of the ADC', () => {
    const times = [0, 1, 5, 12.3, 15, 47];
    assertVolts(
      voltsAt(benchWith({ type: 'sine-wave', frequency: '50Hz', low: '1V', high: '3V' }), times),
      times.map((time) => 2 + Math.sin((2 * Math.PI * time) / 20)),
    );
  });

  for (const [then, expected] of Object.entries({ hold: [3, 3], repeat: [1.5, 2], reverse: [2.5, 2] })) {
    it(`ramps, and then can ${then}`, () => {
      const bench = benchWith({ type: 'ramp', from: '1V', to: '3V', start: '10ms', duration: '20ms', then });
      assertVolts(voltsAt(bench, [5, 20, 35, 60]), [1, 2, ...expected]);
    });
  }

  it('follows steps, and repeats them', () => {
    const script = [
      { at: '1ms', level: 'low' },
      { at: '2ms', level: '1.2V' },
      { at: '3ms', level: 'high' },
    ];
    const bench = benchWith({ type: 'steps', script, repeat: '10ms' });
    assert.equal(bench.level('P0.1'), 'floating');
    assert.deepEqual(voltsAt(bench, [1, 2.5, 10.5, 11.5, 22]), [0, 1.2, 3.3, 0, 1.2]);
  });
});

describe('serial terminal', () => {
  const ECHO = `MOV P1M1,#2 | MOV SCON,#50h | MOV BRGR1,#2 | MOV BRGR0,#0F0h | MOV BRGCON,#3
    again: JNB RI,$ | CLR RI | MOV A,SBUF | JNB F0,first | JNB TI,$
    first: SETB F0 | CLR TI | MOV SBUF,A | SJMP again`;

  it('sends its script to the UART, and shows what comes back', () => {
    const script = [{ at: '5ms', text: 'hi' }, { bytes: [0xff] }];
    const bench = new BoardBench(ECHO, { pc: { type: 'serial-terminal', baud: 9600, script } }).runFor('5ms');
    assert.equal(bench.uart, '');
    bench.runFor('10ms').act('pc', 'send', '!').runFor('5ms');
    assert.deepEqual([bench.uart, bench.view('pc').text, bench.checks], ['hi\xff!', 'hi\xff!', []]);
  });

  it('garbles at the wrong fixed rate', () => {
    const bench = new BoardBench(ECHO, { pc: { type: 'serial-terminal', baud: 19200, script: [{ text: 'hi' }] } });
    assert.notEqual(bench.runFor('10ms').uart, 'hi');
    assert.ok(bench.checks.includes('uart-misuse'));
  });

  // Copies P0.2 to P0.1, which makes an echo at any rate.
  const WIRE = 'MOV P0M1,#0FDh | again: MOV C,P0.2 | MOV P0.1,C | SJMP again';
  const soft = { type: 'serial-terminal', baud: 2400, txd: 'P0.1', rxd: 'P0.2' };

  it('takes the console to other pins for a bit-banged UART', () => {
    const bench = new BoardBench(WIRE, { pc: soft }).runFor('1ms').send('ok').runFor('12ms');
    assert.deepEqual([bench.uart, bench.checks], ['ok', []]);
  });

  it('keeps a second terminal apart from the console', () => {
    const gps = { ...soft, script: [{ at: '1ms', text: '$' }], repeat: '10ms' };
    const bench = new BoardBench(WIRE, { pc: { type: 'serial-terminal' }, gps }).runFor('30ms');
    assert.deepEqual([bench.uart, bench.view('gps').text], ['', '$$$']);
  });
});

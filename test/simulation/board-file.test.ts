import assert from 'node:assert/strict';
import { partNamed } from '../../chip/parts';
import { loadBoard } from '../../simulation/board-file';
import { InputError } from '../../support/input-error';

const load = (text, device = '915') => loadBoard('my.board.yaml', partNamed(device), `version: 1\n${text}`);
const part = (...lines) => `parts:\n  it:\n${lines.map((line) => `    ${line}\n`).join('')}`;

const assertRefused = (action, pattern) =>
  assert.throws(action, (error) => error instanceof InputError && (assert.match(error.message, pattern), true));

describe('board files', () => {
  it('gives the supply, the external clock, the nets and the parts', () => {
    const board = load(`vdd: 3 V\nclkin: 12mhz\nnets: [bus]\n${part('type: button', 'pin: bus')}`);
    assert.deepEqual([board.vdd, board.clkinHertz, board.nets], [3, 12e6, ['bus']]);
    assert.deepEqual(board.parts, [{ name: 'it', type: 'button', actions: ['press', 'release'], line: 6 }]);
  });

  it('accepts a board with no parts yet', () => {
    for (const text of ['', 'parts:', 'parts: {}']) assert.deepEqual(load(text).parts, []);
  });

  it('lets parts share settings through a merge key', () => {
    const { parts } = load('parts:\n  a: &led { type: led, anode: P0.1 }\n  b: { <<: *led, anode: P0.2 }');
    assert.deepEqual(
      parts.map(({ type }) => type),
      ['led', 'led'],
    );
  });

  for (const [fault, text, pattern] of [
    [
      'a pin of another part',
      part('type: led', 'anode: P2.2'),
      /^my.board.yaml:5: the P89LPC915 has no P2.2. Its pins are P0.0, /,
    ],
    ['a mistyped pin', part('type: led', 'anode: P01'), /:5: "P01" is not a pin or a net. Did you mean "P0.1"\?/],
    ["a pin's function", part('type: pull-up', 'pins: [P1.2, sda]'), /:5: .*Write the pin: P1.3/],
    [
      'an undeclared net',
      `nets: [carry]\n${part('type: led', 'anode: cary')}`,
      /:6: .*Did you mean "carry"\?.*under "nets"/,
    ],
    ['a net named like a pin', 'nets: [p1_3]', /:2: "p1_3" is the name of a pin/],
    ['an output on a rail', part('type: potentiometer', 'pin: GND'), /:5: This cannot be wired to GND/],
    [
      'a mistyped type',
      part('type: buton', 'pin: P0.1'),
      /:4: "buton" .* Did you mean "button"\? Choose led, button, /,
    ],
    ['a missing type', part('pin: P0.1'), /:3: "type" is missing. Choose led, /],
    [
      'a mistyped key',
      part('type: button', 'pn: P0.1'),
      /:5: "pn" is not a key here. Did you mean "pin"\? Choose pin, to, /,
    ],
    ['a missing key', part('type: button'), /:3: "pin" is missing/],
    ['an LED on no pin', part('type: led'), /:3: Name the pin/],
    ['a bad name', 'parts:\n  1st led: { type: led }', /:3: "1st led" cannot be a name/],
    ['a list of parts', 'parts:\n  - type: led', /:2: "parts" takes keys with values/],
    [
      'a position without its sign',
      part('type: potentiometer', 'pin: P0.1', 'position: 0.5'),
      /:6: .*not a percentage/,
    ],
    ['too high a frequency', part('type: sine-wave', 'pin: P0.1', 'frequency: 1MHz'), /:6: .*from 0.001Hz to 50kHz/],
    ['too high a supply', 'vdd: 12V', /:2: "12V" would destroy the chip/],
    ['too fast a clock', 'clkin: 40MHz', /:2: An external clock of 40 MHz is not possible/],
    ['a soft UART without a rate', part('type: serial-terminal', 'txd: P0.1'), /:3: .*baud: 9600/],
    [
      'steps out of order',
      part('type: steps', 'pin: P0.1', 'script:', '- { at: 2ms, level: low }', '- { at: 1ms, level: high }'),
      /:8: "at" counts from power-on/,
    ],
  ]) {
    it(`names the line and the cure for ${fault}`, () => assertRefused(() => load(text), pattern));
  }

  describe('actions', () => {
    const board = load('parts:\n  knob: { type: potentiometer, pin: P0.1 }\n  key: { type: button, pin: P0.2 }');

    it('makes the input for one', () => {
      assert.deepEqual(board.inputFor('knob', 'position', '25 %'), {
        kind: 'part',
        part: 'knob',
        action: 'position',
        value: 0.25,
      });
    });

    it('refuses a wrong part, action or value before anything runs', () => {
      assertRefused(() => board.inputFor('nob', 'position'), /Did you mean "knob"\? Choose knob or key/);
      assertRefused(
        () => board.inputFor('key', 'toggle'),
        /not an action of the button "key". Choose press or release/,
      );
      assertRefused(() => board.inputFor('key', 'constructor'), /not an action/);
      assertRefused(() => board.inputFor('knob', 'position'), /"position" is missing/);
      assertRefused(() => board.inputFor('knob', 'position', '120%'), /not a percentage/);
      assertRefused(() => board.inputFor('key', 'press', 1), /takes no value/);
    });
  });
});

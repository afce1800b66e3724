import * as z from 'zod';
import { manualHex } from '../../../support/format';
import { definePart } from '../part-type';

const OUTPUTS = 8;

export const SHIFT_REGISTER_74HC595 = definePart({
  type: '74HC595',
  description: 'A shift register with eight latched outputs. The bit sent last is on Q0.',
  settings: ({ wire, wireOrRail }) =>
    z.strictObject({
      data: wireOrRail.describe('DS (SER), the serial input.'),
      clock: wire.describe('SHCP (SRCLK): a rising edge shifts.'),
      latch: wire.describe('STCP (RCLK): a rising edge copies the shifted bits to the outputs.'),
      enable: wireOrRail.default('GND').describe('OE, active low: while it is high, the outputs float.'),
      clear: wireOrRail.default('VDD').describe('MR (SRCLR), active low: clears the shifted bits, not the outputs.'),
      outputs: z.array(wire.nullable()).max(OUTPUTS).default([]).describe('The nets at Q0 to Q7; null leaves one out.'),
      carry: wire.optional().describe("Q7S (QH'), for the `data` of the next one in a chain."),
    }),
  actions: {},
  create(socket, settings) {
    const data = socket.net('data', settings.data);
    const state = socket.state({ data: data.high, shifted: 0, latched: 0 });
    const enable = socket.net('enable', settings.enable);
    const clear = socket.net('clear', settings.clear);
    const outputs = settings.outputs.map((net, bit) => socket.optionalDriver(`Q${bit}`, net ?? undefined));
    const carry = socket.optionalDriver('carry', settings.carry);

    const driveOutputs = () =>
      socket.board.nets.together(() =>
        outputs.forEach((output, bit) =>
          enable.high ? output?.release() : output?.driveLevel(((state.latched >> bit) & 1) === 1),
        ),
      );
    const setShifted = (bits: number) => {
      state.shifted = clear.high ? bits & 0xff : 0;
      carry?.driveLevel(state.shifted >= 0x80);
    };
    // It hears of new data only after the clock edge that caused it, which is what lets a chain work.
    data.levelChanged.on((high) => (state.data = high));
    // The latch comes first: with both clocks on one net, the outputs lag by a bit, as on the real part.
    socket.net('latch', settings.latch).levelChanged.on((high) => {
      if (high) state.latched = state.shifted;
      driveOutputs();
    });
    socket.net('clock', settings.clock).levelChanged.on((high) => {
      if (high) setShifted((state.shifted << 1) | Number(state.data));
    });
    clear.levelChanged.on(() => setShifted(state.shifted));
    enable.levelChanged.on(driveOutputs);
    setShifted(0);
    driveOutputs();
    return {
      view: () => ({
        description: `outputs ${enable.high ? 'off' : manualHex(state.latched)}, shifted in ${manualHex(state.shifted)}`,
        bytes: [state.latched],
      }),
    };
  },
});

import * as z from 'zod';
import { bytes, byteText, wholeNumber } from '../../../support/yaml-values';
import { definePart } from '../part-type';
import { applyDrive } from '../pin-drive';
import { AT, checkScriptTimes, Script, scriptKeys } from '../script';
import { UART_WIRING } from '../serial/serial-terminal';

const KEPT_CHARACTERS = 256;
/** A script that repeats faster than the firmware listens adds nothing beyond this. */
const LONGEST_QUEUE = 4096;

const message = z
  .strictObject({
    at: AT,
    text: byteText.optional().describe('Text to send. Between double quotes, \\r, \\n and \\x1B work.'),
    bytes: bytes.optional().describe('Bytes to send, such as [0x02, 0xFF].'),
  })
  .refine(({ text, bytes }) => (text === undefined) !== (bytes === undefined), 'Give either "text" or "bytes".');

function pinsOf({ txd, rxd }: { txd?: string; rxd?: string }): { txd: string | undefined; rxd: string | undefined } {
  return txd === undefined && rxd === undefined ? UART_WIRING : { txd, rxd };
}

export const SERIAL_TERMINAL = definePart({
  type: 'serial-terminal',
  description: 'A serial port, 8N1. The first in the file is the one that the editor and `lpc91x run` talk to.',
  settings: ({ wire }) =>
    z
      .strictObject({
        baud: wholeNumber('1', '2000000').optional().describe("A fixed rate. Without it, it follows the UART's."),
        txd: wire.optional().describe('The pin on which the firmware sends. Without this and `rxd`: P1.0.'),
        rxd: wire.optional().describe('The pin on which the firmware receives. Without this and `txd`: P1.1.'),
        ...scriptKeys(message, 'What it sends, in order.'),
      })
      .superRefine(checkScriptTimes)
      .refine(
        ({ baud, txd = UART_WIRING.txd, rxd = UART_WIRING.rxd }) =>
          baud !== undefined || (txd === UART_WIRING.txd && rxd === UART_WIRING.rxd),
        'Away from the UART (txd: P1.0, rxd: P1.1) there is no rate to follow. Add one, such as "baud: 9600".',
      )
      .refine(
        (settings) => settings.script.length === 0 || pinsOf(settings).rxd !== undefined,
        'The script has no pin to send on. Add "rxd".',
      ),
  actions: { send: byteText },
  create(socket, settings) {
    const terminal = socket.terminal.connected ? socket.terminal.another(socket.title) : socket.terminal;
    const { txd, rxd } = pinsOf(settings);
    const state = socket.state({ text: '' });
    terminal.connect({ txd, rxd, baud: settings.baud });
    terminal.received.on((byte) => (state.text = (state.text + String.fromCharCode(byte)).slice(-KEPT_CHARACTERS)));
    socket.optionalNet('txd', txd);
    // The line idles high, so firmware that polls it does not read a floating pin.
    if (rxd !== undefined) applyDrive(socket.driver('rxd', rxd), 'pullup');
    const script = new Script(socket, settings, ({ text, bytes = [] }) => {
      if (settings.repeat === undefined || terminal.queued < LONGEST_QUEUE) {
        terminal.send(text ?? bytes.map((byte) => String.fromCharCode(byte)).join(''));
      }
      script.next();
    });
    return {
      send: (text) => terminal.send(text),
      view() {
        const { baud, queued } = terminal;
        const rate = baud === undefined ? "at the UART's rate" : `${baud} baud`;
        return { description: queued > 0 ? `${rate}, ${queued} to send` : rate, text: state.text };
      },
    };
  },
});

import * as z from 'zod';
import { formatDuration } from '../../support/format';
import { byte, byteText, duration } from '../../support/yaml-values';
import { Mismatch, type Rig } from '../rig';
import { quoteBytes } from '../serial-log';
import { defineStep, WITHIN } from '../step-type';

/** Gives one character for each byte. */
export const TEXT_OR_BYTES = z
  .union([byteText, z.array(byte)])
  .transform((data) => (typeof data === 'string' ? data : Buffer.from(data).toString('latin1')))
  .refine((bytes) => bytes !== '', 'This is empty. Write text in double quotes, or a list of bytes.');

export const SEND = defineStep(
  { send: TEXT_OR_BYTES.describe('Start sending into RxD: "text\\r\\n" in double quotes, or a list of bytes.') },
  ({ send }, rig) =>
    () =>
      rig.machine.input({ kind: 'serial', bytes: send }),
);

function readAnywhere({ serial, machine, wake }: Rig, bytes: string) {
  // Only the newest bytes are compared, so that a long wait takes time in proportion to its length.
  let recent = serial.unread.slice(-bytes.length);
  let found = serial.unread.includes(bytes);
  const subscription = machine.board.terminal.received.on((byte) => {
    recent = (recent + String.fromCharCode(byte)).slice(-bytes.length);
    if ((found ||= recent === bytes)) wake();
  });
  return { settled: () => found, subscription };
}

function readNext({ serial, machine, wake }: Rig, bytes: string) {
  return {
    settled: () => serial.unread.length >= bytes.length || !bytes.startsWith(serial.unread),
    subscription: machine.board.terminal.received.on(wake),
  };
}

export const EXPECT_SERIAL = defineStep(
  {
    expectSerial: TEXT_OR_BYTES.describe('The UART sends this, after whatever the last such step found.'),
    exact: z.boolean().default(false).describe('No other byte may come before it.'),
    within: WITHIN,
  },
  ({ expectSerial: bytes, exact, within }, rig) =>
    async () => {
      const { serial } = rig;
      const { settled, subscription } = (exact ? readNext : readAnywhere)(rig, bytes);
      await rig.runUntil(settled, within, [subscription]);
      const { unread } = serial;
      if ((!exact || unread.startsWith(bytes)) && serial.readThrough(bytes)) return;
      throw new Mismatch(
        `${exact ? 'exactly ' : ''}${quoteBytes(bytes)} within ${formatDuration(within)}`,
        unread === '' ? 'nothing' : quoteBytes(exact ? unread.slice(0, bytes.length) : unread),
      );
    },
);

export const EXPECT_NO_SERIAL = defineStep(
  { expectNoSerial: duration.describe('Run this long. The UART must have sent nothing since the last expected text.') },
  ({ expectNoSerial: span }, rig) =>
    async () => {
      const { serial, machine, wake } = rig;
      if (!(await rig.runUntil(() => serial.unread !== '', span, [machine.board.terminal.received.on(wake)]))) return;
      throw new Mismatch(`nothing more from the UART for ${formatDuration(span)}`, quoteBytes(serial.unread));
    },
);

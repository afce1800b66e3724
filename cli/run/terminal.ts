import { printable } from '../../support/format';

const LINE_FEED = 0x0a;

/** Whether the UART's text has left the cursor in the middle of a line. */
let isMidLine = false;

export function printBytes(bytes: readonly number[]): void {
  if (bytes.length === 0) return;
  process.stdout.write(Buffer.from(bytes));
  isMidLine = bytes.at(-1) !== LINE_FEED;
}

export function notify(text: string): void {
  const sharesLine = isMidLine && process.stdout.isTTY && process.stderr.isTTY;
  console.error(`${sharesLine ? '\n' : ''}lpc91x: ${printable(text)}`);
  isMidLine = false;
}

import type { SerialTerminal } from '../emulator/board/serial/serial-terminal';
import { hexDigits } from '../support/format';

/** Firmware that chatters for hours must not fill the memory. */
const MOST_UNREAD_BYTES = 1 << 20;
const LONGEST_QUOTE = 200;

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' };

/** Bytes as a scenario would write them between double quotes; of very many, the last. */
export function quoteBytes(bytes: string): string {
  const shown = bytes
    .slice(-LONGEST_QUOTE)
    .replace(/[^ -~]|["\\]/g, (byte) => ESCAPES[byte] ?? `\\x${hexDigits(byte.charCodeAt(0))}`);
  return `${bytes.length > LONGEST_QUOTE ? '...' : ''}"${shown}"`;
}

/** What the UART has sent, one character for each byte, and how far the steps have read it. */
export class SerialLog {
  private text = '';
  private position = 0;

  constructor(terminal: SerialTerminal) {
    terminal.received.on((byte) => {
      this.text += String.fromCharCode(byte);
      if (this.text.length < 2 * MOST_UNREAD_BYTES) return;
      this.text = this.text.slice(MOST_UNREAD_BYTES);
      this.position = Math.max(0, this.position - MOST_UNREAD_BYTES);
    });
  }

  get unread(): string {
    return this.text.slice(this.position);
  }

  last(count: number): string {
    return this.text.slice(-count);
  }

  /** Reads up to the end of the first occurrence, if there is one. */
  readThrough(bytes: string): boolean {
    const start = this.text.indexOf(bytes, this.position);
    if (start >= 0) this.position = start + bytes.length;
    return start >= 0;
  }
}

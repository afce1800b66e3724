import { hexDigits } from '../../support/format';
import { Script, type Scripted, type Timed } from './script';
import type { Socket } from './socket';

const KEPT_LINES = 16;

export const hexBytes = (bytes: readonly number[]): string => bytes.map((byte) => hexDigits(byte)).join(' ');

/** A bus part's latest transfers, for its view. */
export class TransferLog {
  private readonly state;

  constructor(socket: Socket) {
    this.state = socket.state({ lines: [] as string[], bytes: [] as readonly number[] }, 'log');
  }

  add(line: string, received: readonly number[]): void {
    this.state.lines = [...this.state.lines, line].slice(-KEPT_LINES);
    this.state.bytes = received;
  }

  /** `doing` is for a transfer in progress. */
  view(doing: string | undefined): { description: string; text: string; bytes: readonly number[] } {
    const { lines, bytes } = this.state;
    return { description: doing ?? lines.at(-1) ?? 'no transfer yet', text: lines.join('\n'), bytes };
  }
}

/** The transfers that a master has to make, from its script and from actions, one at a time. */
export class TransferQueue<Transfer extends Timed> {
  private readonly state;
  private readonly script;

  constructor(
    socket: Socket,
    settings: Scripted<Transfer>,
    /** Starts `current`. Call `finish` when it is over. */
    private readonly start: () => void,
  ) {
    this.state = socket.state({ waiting: [] as { transfer: Transfer; scripted: boolean }[] }, 'queue');
    this.script = new Script(socket, settings, (transfer) => this.add(transfer, true));
  }

  get idle(): boolean {
    return this.state.waiting.length === 0;
  }

  /** Only while it is not idle. */
  get current(): Transfer {
    return this.state.waiting[0].transfer;
  }

  add(transfer: Transfer, scripted = false): void {
    if (this.state.waiting.push({ transfer, scripted }) === 1) this.start();
  }

  finish(): void {
    if (this.state.waiting.shift()?.scripted) this.script.next();
    if (!this.idle) this.start();
  }
}

import { significant } from '../../../support/format';
import { NANOSECONDS_PER_SECOND } from '../../../support/quantity';
import type { Signal } from '../../core/signal';
import type { BoardContext } from '../board-part';
import { FrameDecoder } from './frame-decoder';
import { FrameSender } from './frame-sender';
import type { FrameFormat, SerialLine } from './serial-line';

/** Beyond this, the last bits of a frame are sampled too near their edges to be trusted. */
const RATE_TOLERANCE = 0.03;

/** The terminal that is always on TxD and RxD. It matches the UART's settings unless it is given a baud rate. */
export class SerialTerminal {
  readonly received: Signal<number>;
  private readonly state;
  private readonly sender: FrameSender;

  constructor(
    private readonly board: BoardContext,
    line: SerialLine,
  ) {
    this.state = board.store.add('terminal', { baud: undefined as number | undefined });
    const decoder = new FrameDecoder(board, 'terminal', board.nets.named('P1.0'), () =>
      this.formatAgainst(line.sendingFormat),
    );
    this.received = decoder.received;
    this.sender = new FrameSender(board, 'the serial terminal', board.nets.named('P1.1'), () => {
      const listening = line.listeningFormat;
      return listening && this.formatAgainst(listening);
    });
    line.formatChanged.on(() => this.sender.resume());
  }

  /** Undefined while it follows the UART. */
  get baud(): number | undefined {
    return this.state.baud;
  }

  /** How many bytes wait to be sent. */
  get queued(): number {
    return this.sender.queued;
  }

  setBaud(baud: number | undefined): void {
    this.state.baud = baud;
  }

  /** `bytes` has one character for each byte. They wait until the UART's receiver is on and has a baud clock. */
  send(bytes: string): void {
    this.sender.send(bytes);
  }

  private formatAgainst(uart: FrameFormat | undefined): FrameFormat | undefined {
    const { baud } = this.state;
    if (baud === undefined) return uart;
    const bitTime = NANOSECONDS_PER_SECOND / baud;
    if (uart && Math.abs(bitTime / uart.bitTime - 1) > RATE_TOLERANCE) {
      this.board.findings.reportOnce(
        'uart-misuse',
        'rate',
        (place) =>
          `${place} runs with the UART at ${significant(NANOSECONDS_PER_SECOND / uart.bitTime, 6)} baud, but the terminal ` +
          `is set to ${baud}, so bytes arrive garbled. Check BRGR1:BRGR0, or TH1 and SMOD1, against CCLK.`,
      );
    }
    return { bitTime, dataBits: 8 };
  }
}

import type { Signal } from '../../core/signal';

export interface FrameFormat {
  /** Nanoseconds. */
  readonly bitTime: number;
  readonly dataBits: number;
}

/** The UART's settings, for a terminal that sets itself to match. The bits themselves always travel by the pins. */
export interface SerialLine {
  /** Defined while the UART is sending a start bit. */
  readonly sendingFormat: FrameFormat | undefined;
  /** Defined while the receiver is on and has a baud clock. */
  readonly listeningFormat: FrameFormat | undefined;
  /** Nanoseconds until its baud clock is up to its rate. */
  readonly startUpTime: number;
  readonly formatChanged: Signal;
  /** The instruction that last set the baud rate, if any has. */
  readonly rateSetAt: number | undefined;
}

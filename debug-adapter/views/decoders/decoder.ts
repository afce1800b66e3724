import { NET, type Frame, type TraceWindow } from '../../../protocol/views';
import { hexDigits } from '../../../support/format';
import { countUpTo } from '../../../support/sorted';
import type { Series } from '../series';

/** Beyond this many changes in a window, no frame in it could be read. */
const MOST_CHANGES_DECODED = 100_000;
const FRAMES_PER_LANDMARK = 64;
const NARROWEST_FRAME_COLUMNS = 3;

export interface DecodedFrame extends Frame {
  /** Decoding may begin afresh at this frame. */
  readonly fresh: boolean;
}

/** Gives the frames that begin from one time to the other. Those that the recording cuts short may be among them. */
export type Decode = (from: number, to: number) => Iterable<DecodedFrame>;

export const isHighAt = (series: Series, time: number): boolean => (series.valueAt(time) & NET.high) !== 0;

/** The changes of logic level from this time on. */
export function* edgesOf(series: Series, from: number): Generator<{ time: number; high: boolean }, undefined> {
  for (let index = series.indexAt(from - 1) + 1; index < series.length; index++) {
    const level = series.values[index] & NET.high;
    if (level !== (series.values[index - 1] & NET.high)) yield { time: series.times[index], high: level !== 0 };
  }
}

export function byteTexts(byte: number): string[] {
  return [`${hexDigits(byte)}h`, hexDigits(byte)];
}

/** Decodes only what is looked at. It remembers where frames began, so as not to start from power-on each time. */
export class Decoder {
  private readonly landmarks = [0];

  /** `wires` are those that it reads, the busiest first. */
  constructor(
    private readonly wires: readonly Series[],
    private readonly decode: Decode,
  ) {}

  get since(): number {
    return Math.max(...this.wires.map(({ since }) => since));
  }

  forgetAfter(time: number): void {
    this.landmarks.length = Math.max(1, countUpTo(this.landmarks, time));
  }

  /** The frames that are complete by `frontier`. Undefined if there are too many. */
  framesIn({ from, to, columns }: TraceWindow, frontier: number): Frame[] | undefined {
    const [busiest] = this.wires;
    if (busiest.indexAt(to) - busiest.indexAt(from) > MOST_CHANGES_DECODED) return undefined;
    const { landmarks, since } = this;
    landmarks.splice(0, Math.max(0, countUpTo(landmarks, since) - 1));
    const narrowest = (NARROWEST_FRAME_COLUMNS * (to - from)) / columns;
    const frames: Frame[] = [];
    let unmarked = 0;
    const start = Math.max(since, landmarks[Math.max(0, countUpTo(landmarks, from) - 1)]);
    for (const { fresh, ...frame } of this.decode(start, to)) {
      if (frame.to > frontier) break;
      if (++unmarked >= FRAMES_PER_LANDMARK && fresh && frame.from > landmarks[landmarks.length - 1]) {
        landmarks.push(frame.from);
        unmarked = 0;
      }
      if (frame.to < from) continue;
      const last = frames.at(-1);
      const joins =
        last && frame.to - last.to < narrowest && (last.texts.length === 0 || last.to - last.from < narrowest);
      if (joins) frames[frames.length - 1] = { ...last, to: frame.to, texts: [], faulty: last.faulty ?? frame.faulty };
      else frames.push(frame);
    }
    return frames;
  }
}

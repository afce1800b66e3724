import * as z from 'zod';
import { formatDuration } from '../../support/format';
import { parseDuration } from '../../support/quantity';
import { between, duration, scalar } from '../../support/yaml-values';
import type { Socket } from './socket';

export interface Timed {
  readonly at?: number;
}

export interface Scripted<Entry> {
  readonly script: readonly Entry[];
  readonly repeat?: number;
}

/** The keys `script` and `repeat`, for entries with these keys and `at`. */
export function scriptKeys<Entry extends z.ZodType<Timed>>(entry: Entry, description: string) {
  return {
    script: z.array(entry).default([]).describe(description),
    repeat: scalar(between(parseDuration, '1us', '100d'), '100ms')
      .optional()
      .describe('Starts the script again at this interval.'),
  };
}

export const AT = duration.optional().describe('The time since power-on. Without it: right after the entry before.');

/** For `superRefine` on settings that have `scriptKeys`. */
export function checkScriptTimes({ script, repeat = Infinity }: Scripted<Timed>, context: z.RefinementCtx): void {
  let latest = 0;
  script.forEach(({ at = latest }, index) => {
    const refuse = (message: string) => context.addIssue({ code: 'custom', path: ['script', index, 'at'], message });
    if (at < latest)
      refuse(`"at" counts from power-on, so it cannot be less than the ${formatDuration(latest)} above.`);
    if (at >= repeat) refuse(`The script repeats after ${formatDuration(repeat)}, so "at" must be less than that.`);
    latest = at;
  });
}

/** Hands out the entries of a script, each at its time, or once the one before is done if that is later. */
export class Script<Entry extends Timed> {
  private readonly state;
  private readonly alarm;

  constructor(
    private readonly socket: Socket,
    private readonly settings: Scripted<Entry>,
    /** Call `next` when the entry is done. */
    run: (entry: Entry) => void,
  ) {
    const state = (this.state = socket.state({ index: 0, start: 0 }, 'script'));
    this.alarm = socket.alarm(() => run(settings.script[state.index++]));
    this.next();
  }

  next(): void {
    const { state } = this;
    const { script, repeat } = this.settings;
    if (state.index === script.length) {
      if (repeat === undefined || script.length === 0) return;
      state.index = 0;
      // A round that overran leaves out the starts that it missed.
      state.start += repeat * Math.max(1, Math.floor((this.socket.time - state.start) / repeat));
    }
    this.alarm.at(Math.max(this.socket.time, state.start + (script[state.index].at ?? 0)));
  }
}

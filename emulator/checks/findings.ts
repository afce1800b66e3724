import type { CheckName } from '../../chip/checks';
import { Signal } from '../core/signal';
import type { StateStore } from '../core/state-store';
import type { FirmwareMap } from './firmware-map';

export interface Finding {
  readonly check: CheckName;
  /** What happened, why on this chip, and the cure. */
  readonly message: string;
  /** The guilty instruction. */
  readonly pc: number;
  /** How often it has happened at this place. */
  readonly count: number;
}

/**
 * What the firmware has done wrong so far, once for each check and place. Every check always records, so that a
 * replay does not depend on which ones the user cares to see.
 */
export class Findings {
  /** At every occurrence; `count` is 1 at the first. */
  readonly raised = new Signal<Finding>();
  private readonly state;
  private muted = false;

  constructor(
    store: StateStore,
    readonly firmware: FirmwareMap,
    private readonly currentPc: () => number,
  ) {
    this.state = store.add('findings', { byPlace: {} as Record<string, Finding | undefined> });
  }

  get all(): Finding[] {
    return Object.values(this.state.byPlace).filter((finding) => finding !== undefined);
  }

  /** `explain` gets the place in words, such as `main.c:14`, and is called only the first time. */
  report(check: CheckName, explain: (place: string) => string, pc = this.currentPc()): void {
    this.record(check, this.firmware.placeOf(pc), explain, pc);
  }

  /**
   * For a fault that strikes at whichever instruction happens to be running: all occurrences with one `subject`
   * are one finding.
   */
  reportOnce(check: CheckName, subject: string, explain: (place: string) => string, pc = this.currentPc()): void {
    this.record(check, subject, explain, pc);
  }

  /** For the debugger's edits, which are no fault of the firmware's. */
  ignoring(action: () => void): void {
    this.muted = true;
    action();
    this.muted = false;
  }

  private record(check: CheckName, subject: string, explain: (place: string) => string, pc: number): void {
    if (this.muted) return;
    const key = `${check} ${subject}`;
    const known = this.state.byPlace[key];
    const finding = known
      ? { ...known, count: known.count + 1 }
      : { check, message: explain(this.firmware.placeOf(pc)), pc, count: 1 };
    this.raised.emit((this.state.byPlace[key] = finding));
  }
}

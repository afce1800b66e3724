import type { Status } from '../../protocol/views';
import { formatDuration, formatFrequency, significant } from '../../support/format';
import { NANOSECONDS_PER_SECOND } from '../../support/quantity';

const MEASURING_MS = 1000;
/** A sleeping chip's time moves in leaps, so a smaller shortfall means nothing. */
const KEEPS_UP = 0.75;

export function clockText({ state, time, frontier, hertz, power }: Status): string {
  // A fixed count of decimals keeps the bar still.
  const now = state === 'running' ? `${(time / NANOSECONDS_PER_SECOND).toFixed(2)} s` : formatDuration(time, 9);
  const past = time < frontier ? ` (${formatDuration(frontier - time, 3)} back)` : '';
  return `${now}${past} · ${formatFrequency(hertz)} · ${power}`;
}

export function speedText(wanted: Status['speed'], achieved: number | undefined): string {
  const name = wanted === 'max' ? 'Max speed' : wanted === 1 ? 'Real time' : `${wanted}×`;
  if (achieved === undefined) return name;
  if (wanted === 'max') return `${name} (${significant(achieved, 2)}×)`;
  return achieved < wanted * KEEPS_UP ? `${name} (only ${significant(achieved, 2)}×)` : name;
}

/** Measures how fast simulated time really passes. */
export class SpeedMeter {
  /** Undefined until the firmware has run for a while at one setting. */
  speed: number | undefined;
  private start: { status: Status; hostMs: number } | undefined;

  note(status: Status | undefined, hostMs: number): void {
    const { start } = this;
    const goesOn = status?.state === 'running' && status.speed === start?.status.speed;
    if (goesOn && status.timeline === start.status.timeline && status.time >= start.status.time) {
      if (hostMs - start.hostMs < MEASURING_MS) return;
      this.speed = (status.time - start.status.time) / 1e6 / (hostMs - start.hostMs);
    } else {
      this.speed = undefined;
    }
    this.start = status?.state === 'running' ? { status, hostMs } : undefined;
  }
}

import { NET, netVolts, type BusRow, type SignalRow, type TraceRow } from '../../../protocol/views';
import type { Colour, Pen } from './pen';
import type { Viewport } from './viewport';

const PADDING = 4;
const USUAL_FULL_SCALE_VOLTS = 3.6;
/** Edges nearer than this, in pixels, are drawn as a band. */
const FINEST_DETAIL = 2;

export const heightOf = ({ kind }: TraceRow): number => (kind === 'analog' ? 44 : 22);

/** Where a row is drawn. `end` is the x at which what is known of it ends. */
interface Lane {
  readonly pen: Pen;
  readonly x: (time: number) => number;
  readonly top: number;
  readonly bottom: number;
  readonly end: number;
}

/** A stretch of one value or, without a value, of changes too close to tell apart. */
interface Stretch {
  left: number;
  right: number;
  value?: number;
}

function stretchesOf({ changes }: SignalRow, { x, end }: Lane): Stretch[] {
  const stretches: Stretch[] = [];
  const add = (stretch: Stretch): void => {
    const last = stretches.at(-1);
    if (stretch.value === undefined && last && last.value === undefined) last.right = stretch.right;
    else if (stretch.left <= end) stretches.push(stretch);
  };
  changes.forEach(([first, value, last], index) => {
    const [left, right] = [x(last ?? first), Math.min(x(changes[index + 1]?.[0] ?? Infinity), end)];
    if (last !== undefined) add({ left: x(first), right: Math.min(left, end) });
    add(right - left < FINEST_DETAIL && right < end ? { left, right } : { left, right, value });
  });
  return stretches;
}

function band({ pen, top, bottom }: Lane, colour: Colour, { left, right }: Stretch, opacity: number): void {
  pen.fill(colour, opacity, left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
}

function drawLevels(row: SignalRow, lane: Lane, colour: Colour): void {
  const { pen, top, bottom } = lane;
  const [driven, floating] = [new Path2D(), new Path2D()];
  const middle = Math.floor((top + bottom) / 2) + 0.5;
  let lastY: number | undefined;
  for (const stretch of stretchesOf(row, lane)) {
    const { left, right, value } = stretch;
    if (value === undefined) {
      band(lane, colour, stretch, right - left > FINEST_DETAIL ? 0.45 : 1);
      lastY = undefined;
      continue;
    }
    const y = value & NET.floating ? middle : value & NET.high ? top : bottom;
    if (y === top) band(lane, colour, stretch, 0.14);
    if (value & NET.conflict) {
      band(lane, 'fault', stretch, 0.35);
      pen.label('text', ['conflict', '×'], left, right, middle);
    }
    driven.moveTo(left, lastY ?? y);
    driven.lineTo(left, y);
    const path = value & NET.floating ? floating : driven;
    path.moveTo(left, y);
    path.lineTo(right, y);
    lastY = y;
  }
  pen.stroke(colour, driven);
  pen.stroke('muted', floating, [2, 3]);
  drawDuty(row, lane, colour);
}

/** A band is solid up to the share of the time that it spends high, so that PWM can be read at any zoom. */
function drawDuty({ changes }: SignalRow, { pen, x, top, bottom, end }: Lane, colour: Colour): void {
  changes.forEach(([time, , , duty], index) => {
    if (duty === undefined || x(time) >= end) return;
    const height = duty * (bottom - top + 1);
    const width = Math.min(x(changes[index + 1]?.[0] ?? time) - x(time), FINEST_DETAIL);
    pen.fill(colour, 1, x(time) - 0.5, bottom + 0.5 - height, width, height);
  });
}

function drawVoltage({ changes }: SignalRow, { pen, x, top, bottom, end }: Lane): void {
  const fullScale = Math.max(USUAL_FULL_SCALE_VOLTS, ...changes.map(([, value, , , most]) => netVolts(most ?? value)));
  const y = (value: number): number => Math.round(bottom - 0.5 - ((bottom - top) * netVolts(value)) / fullScale) + 0.5;
  const [driven, floating] = [new Path2D(), new Path2D()];
  changes.forEach(([time, value, , lowest = value, highest = value], index) => {
    const [left, right] = [x(time), Math.min(x(changes[index + 1]?.[0] ?? Infinity), end)];
    if (left > end) return;
    driven.moveTo(left, y(changes[index - 1]?.[1] ?? value));
    for (const level of [lowest, highest, value]) driven.lineTo(left, y(level));
    const path = value & NET.floating ? floating : driven;
    path.moveTo(left, y(value));
    path.lineTo(right, y(value));
    const text = value & NET.conflict ? 'conflict' : value & NET.floating ? '' : `${netVolts(value).toFixed(2)} V`;
    const textY = y(value) + (y(value) > (top + bottom) / 2 ? -8 : 9);
    pen.label(value & NET.conflict ? 'fault' : 'muted', [text], left, right, textY);
  });
  pen.stroke('analog', driven);
  pen.stroke('muted', floating, [2, 3]);
}

function box(lane: Lane, colour: Colour, stretch: Stretch, texts: readonly string[], opacity: number): void {
  const { pen, top, bottom } = lane;
  const outline = new Path2D();
  outline.roundRect(stretch.left, top - 1, stretch.right - stretch.left, bottom - top + 2, 2);
  band(lane, colour, stretch, opacity);
  pen.stroke(colour, outline);
  pen.label('text', texts, stretch.left, stretch.right, (top + bottom) / 2 + 0.5);
}

/** The first state is the CPU at work, and stands out from the ways of sleeping. */
function drawStates(row: SignalRow, lane: Lane): void {
  for (const stretch of stretchesOf(row, lane)) {
    const { left, right, value } = stretch;
    band(lane, 'power', stretch, value === undefined ? 0.55 : value === 0 ? 0.35 : 0.1);
    if (value === undefined) continue;
    band(lane, 'power', { left, right: left }, 0.55);
    lane.pen.label('text', [row.states?.[value] ?? ''], left, right, (lane.top + lane.bottom) / 2 + 0.5);
  }
}

function drawFrames({ frames }: BusRow, lane: Lane): void {
  const { pen, x, top, bottom, end } = lane;
  if (!frames) return pen.label('muted', ['Zoom in to decode'], 0, end, (top + bottom) / 2);
  frames.forEach(({ from, to, texts, faulty }, index) => {
    const [left, right] = [x(from), x(to)];
    if (left > end) return;
    if (from < to || texts.length === 0) return box(lane, faulty ? 'fault' : 'bus', { left, right }, texts, 0.18);
    // A moment, such as a START, has its name before it.
    const room = left - x(frames[index - 1]?.to ?? -Infinity);
    const text = texts.find((it) => pen.context.measureText(it).width + 4 < room);
    band(lane, 'text', { left, right }, 1);
    if (text) pen.text('text', text, left - 2, (top + bottom) / 2 + 0.5, 'right');
  });
}

export function drawRow(pen: Pen, viewport: Viewport, row: TraceRow, y: number, until: number): void {
  const x = (time: number): number => pen.snap(viewport.xOf(time));
  const lane = { pen, x, top: y + PADDING + 0.5, bottom: y + heightOf(row) - PADDING - 0.5, end: x(until) };
  if (row.since > viewport.from)
    pen.label('muted', ['Older edges are no longer kept', 'not kept'], 0, x(row.since), y + heightOf(row) / 2);
  if (row.kind === 'bus') drawFrames(row, lane);
  else if (row.kind === 'analog') drawVoltage(row, lane);
  else if (row.kind === 'power') drawStates(row, lane);
  else drawLevels(row, lane, row.kind);
}

// The mouse and the keyboard.
import type { TraceRow } from '../../../protocol/views';
import { act } from '../host';
import type { Analyser } from './analyser';
import { heightOf } from './draw-rows';
import { edgeNear } from './measure';

/** In pixels. */
const REACH = 6;
const DRAG_THRESHOLD = 4;
const WHEEL_PER_DOUBLING = 200;
const PAGE_PER_KEY = 0.25;

function rowAt(rows: readonly TraceRow[], y: number): TraceRow | undefined {
  let bottom = 0;
  return y < 0 ? undefined : rows.find((row) => y < (bottom += heightOf(row)));
}

/** Follows the pointer until its button is let go. */
function drag(start: PointerEvent, move: (event: PointerEvent) => void, click?: () => void): void {
  const target = start.currentTarget as HTMLElement;
  let moved = false;
  const onMove = (event: PointerEvent): void => {
    moved ||= Math.abs(event.clientX - start.clientX) >= DRAG_THRESHOLD;
    if (moved) move(event);
  };
  const onEnd = (): void => {
    target.removeEventListener('pointermove', onMove);
    if (!moved) click?.();
  };
  target.setPointerCapture(start.pointerId);
  target.addEventListener('pointermove', onMove);
  target.addEventListener('lostpointercapture', onEnd, { once: true });
}

export function listenToPointer(analyser: Analyser, ruler: HTMLElement, waves: HTMLElement): void {
  const { viewport } = analyser;

  function spotOf({ clientX, clientY }: MouseEvent) {
    const { left, top } = waves.getBoundingClientRect();
    const time = viewport.timeAt(clientX - left);
    const reach = (REACH * viewport.span) / viewport.width;
    const row = clientY > ruler.getBoundingClientRect().bottom ? rowAt(analyser.rows, clientY - top) : undefined;
    const cursor = analyser.cursors?.findLastIndex((at) => Math.abs(at - time) <= reach) ?? -1;
    return { time, row, cursor, edge: row && edgeNear(row, time, reach) };
  }

  const moveCursor = (index: number) => (event: PointerEvent) => {
    const { edge, time } = spotOf(event);
    analyser.placeCursor(index, edge ?? time);
  };

  ruler.addEventListener('pointerdown', (event) => {
    const { cursor, time } = spotOf(event);
    if (event.button !== 0) return;
    if (cursor < 0) analyser.placeCursor(0, time);
    drag(event, moveCursor(cursor < 0 ? 1 : cursor));
  });

  waves.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    const { row, time, edge, cursor } = spotOf(event);
    if (row && row.kind !== 'bus') analyser.selectedRow = row.name;
    analyser.pointAt(row, time, edge);
    if (event.shiftKey) {
      moveCursor(0)(event);
      return drag(event, moveCursor(1));
    }
    let lastX = event.clientX;
    const pan = ({ clientX }: PointerEvent): void => {
      analyser.pan(lastX - clientX);
      lastX = clientX;
    };
    drag(event, cursor < 0 ? pan : moveCursor(cursor), () => analyser.travelToEdge());
  });

  waves.addEventListener('pointermove', (event) => {
    if (event.buttons !== 0) return;
    const { row, time, edge, cursor } = spotOf(event);
    waves.style.cursor = edge !== undefined ? 'pointer' : cursor >= 0 ? 'ew-resize' : '';
    analyser.pointAt(row, time, edge);
  });
  waves.addEventListener('pointerleave', () => analyser.pointAt(undefined, 0, undefined));

  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    const { deltaX, deltaY, shiftKey } = event;
    if (Math.abs(deltaX) > Math.abs(deltaY)) analyser.pan(deltaX);
    else if (shiftKey) analyser.pan(deltaY);
    else analyser.zoom(2 ** (deltaY / WHEEL_PER_DOUBLING), spotOf(event).time);
  };
  for (const target of [ruler, waves]) target.addEventListener('wheel', onWheel, { passive: false });
}

export function handleKey(analyser: Analyser, event: KeyboardEvent): void {
  const { viewport, edge } = analyser;
  const sideways = (sign: number): void =>
    event.shiftKey
      ? analyser.pan(sign * PAGE_PER_KEY * viewport.width)
      : act(analyser.selectEdge(sign < 0 ? 'before' : 'after'));
  const actions: Record<string, (() => void) | undefined> = {
    ArrowUp: () => analyser.selectRow(-1),
    ArrowDown: () => analyser.selectRow(1),
    ArrowLeft: () => sideways(-1),
    ArrowRight: () => sideways(1),
    Enter: () => analyser.travelToEdge(),
    '+': () => analyser.zoom(1 / 2),
    '=': () => analyser.zoom(1 / 2),
    '-': () => analyser.zoom(2),
    Home: () => analyser.fit(),
    End: () => analyser.follow(true),
    a: () => edge && analyser.placeCursor(0, edge.time),
    b: () => edge && analyser.placeCursor(1, edge.time),
  };
  const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

import type { Analyser } from './analyser';
import { drawRow, heightOf } from './draw-rows';
import { Pen } from './pen';

const RULER_HEIGHT = 22;
const FLAG_WIDTH = 15;
const CURSOR_NAMES = ['A', 'B'];

function drawRuler(pen: Pen, { viewport, cursors, status }: Analyser): void {
  const flags = cursors?.map((time) => pen.snap(viewport.xOf(time))) ?? [];
  for (const { time, label } of viewport.ticks().ticks) {
    const x = Math.floor(viewport.xOf(time));
    pen.fill('muted', 0.5, x, 6, 1, RULER_HEIGHT);
    const right = x + pen.context.measureText(label).width;
    if (flags.some((flag) => flag > x - FLAG_WIDTH / 2 && flag < right + FLAG_WIDTH)) continue;
    pen.text('muted', label, x + 4, RULER_HEIGHT / 2);
  }
  if (status?.state === 'stopped') {
    const x = Math.floor(viewport.xOf(status.time));
    for (let step = 0; step < 5; step++) pen.fill('present', 1, x - step, RULER_HEIGHT - 1 - step, 2 * step + 1, 1);
  }
  flags.forEach((x, index) => {
    pen.fill('cursor', 1, x - FLAG_WIDTH / 2, 3, FLAG_WIDTH, FLAG_WIDTH);
    pen.fill('cursor', 1, x - 0.5, 3, 1, RULER_HEIGHT);
    pen.text('background', CURSOR_NAMES[index], x, 3.5 + FLAG_WIDTH / 2, 'center');
  });
}

function drawWaves(pen: Pen, analyser: Analyser): void {
  const { viewport, rows, cursors, status, frontier, knownUntil, edge } = analyser;
  const xOf = (time: number): number => pen.snap(viewport.xOf(time)) - 0.5;
  for (const { time } of viewport.ticks().ticks) pen.fill('text', 0.08, xOf(time), 0, 1, pen.height);
  let y = 0;
  for (const row of rows) {
    const height = heightOf(row);
    drawRow(pen, viewport, row, y, knownUntil);
    if (edge?.row === row.name) pen.fill('text', 1, xOf(edge.time) - 1, y + 1, 3, height - 2);
    y += height;
  }
  if (status && (status.state === 'stopped' || status.time < frontier)) {
    // What has been run and then stepped back over is still to come.
    const x = xOf(status.time);
    pen.fill('background', 0.45, x + 1, 0, pen.width - x, pen.height);
    pen.fill('present', 1, x, 0, 1, pen.height);
  }
  if (!cursors) return;
  const [a, b] = cursors.map(xOf);
  pen.fill('cursor', 0.08, a, 0, b - a, pen.height);
  for (const x of [a, b]) pen.fill('cursor', 1, x, 0, 1, pen.height);
}

export function draw(analyser: Analyser, ruler: HTMLCanvasElement, waves: HTMLCanvasElement): void {
  const { viewport, rows } = analyser;
  const height = rows.reduce((sum, row) => sum + heightOf(row), 0);
  drawRuler(new Pen(ruler, viewport.width, RULER_HEIGHT), analyser);
  drawWaves(new Pen(waves, viewport.width, height), analyser);
}

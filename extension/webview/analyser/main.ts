import { html, nothing, render, type TemplateResult } from 'lit';
import type { TraceRow, Transfer } from '../../../protocol/views';
import { formatDuration } from '../../../support/format';
import { icon, NOT_RUNNING, toolButton, toolSwitch } from '../controls';
import { act, ask, connect, runCommand } from '../host';
import '../base.css';
import './analyser.css';
import { Analyser } from './analyser';
import { draw } from './draw';
import { handleKey, listenToPointer } from './gestures';
import { intervalText } from './measure';

const HINT = 'Click an edge to go to its cause. Scroll to zoom, drag to pan, Shift+drag to measure.';
const KEYS =
  'Signals. Up and Down choose a signal, Left and Right an edge. Enter goes to the edge, A and B put a cursor on it.';

const [ruler, waves] = ['ruler', 'waves'].map((className) =>
  Object.assign(document.createElement('canvas'), { className, ariaHidden: 'true' }),
);
let drawing = false;

const analyser = new Analyser(() => {
  if (drawing) return;
  drawing = true;
  requestAnimationFrame(() => {
    drawing = false;
    render(page(), document.body);
    draw(analyser, ruler, waves);
  });
});

function transferLink({ place, register }: Transfer): TemplateResult {
  return html`<button
    class="link"
    title="Go back to the instruction that began this transfer"
    @click=${() => act(ask('lpc91x/travelToTransfer', {}))}
  >
    ${icon('debug-step-back')} ${place} wrote ${register}
  </button>`;
}

function toolbar(): TemplateResult {
  const { following, cursors, readout, status } = analyser;
  const [a, b] = cursors ?? [0, 0];
  return html`<div class="toolbar">
    <span class="tools" ?inert=${!status}>
      ${toolSwitch('arrow-circle-right', 'Follow the present (End)', following, () => analyser.follow(!following))}
      ${toolButton('zoom-in', 'Zoom in (+)', () => analyser.zoom(1 / 2))}
      ${toolButton('zoom-out', 'Zoom out (-)', () => analyser.zoom(2))}
      ${toolButton('screen-full', 'Show the whole run (Home)', () => analyser.fit())}
      ${toolSwitch('symbol-ruler', 'Measuring cursors', cursors !== undefined, () => analyser.toggleCursors())}
      ${toolButton('save', 'Export as VCD', () => runCommand('lpc91x.exportVcd'))}
    </span>
    ${status?.transfer ? transferLink(status.transfer) : nothing}
    <span class="readout clipped" role="status">${status ? readout : NOT_RUNNING}</span>
    <span class="spacer clipped muted">${status && !readout ? HINT : ''}</span>
    ${
      cursors
        ? html`<span class="interval" title="A at ${formatDuration(a, 12)}, B at ${formatDuration(b, 12)}">
            A to B: ${intervalText(Math.abs(b - a))}
          </span>`
        : nothing
    }
  </div>`;
}

function heading(row: TraceRow, index: number): TemplateResult {
  const { name, note, kind } = row;
  const select = (): void => {
    if (kind !== 'bus') analyser.selectedRow = name;
    analyser.redraw();
  };
  return html`<div
    id="row${index}"
    class="heading ${kind} ${kind !== 'bus' && row.unused ? 'muted' : ''}"
    role="option"
    aria-selected=${name === analyser.selectedRow}
    title="${name} ${note}"
    @click=${select}
  >
    <span class="clipped">${name} <span class="note muted">${note}</span></span>
  </div>`;
}

function onKey(event: KeyboardEvent): void {
  const before = analyser.selectedRow;
  handleKey(analyser, event);
  if (analyser.selectedRow === before) return;
  requestAnimationFrame(() => document.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' }));
}

function page(): TemplateResult {
  const { rows, status, viewport, selectedRow } = analyser;
  if (rows.length === 0) return html`<p class="empty">${status ? '' : NOT_RUNNING}</p>`;
  const { origin } = viewport.ticks();
  const selected = rows.findIndex(({ name }) => name === selectedRow);
  return html`${toolbar()}
    <div
      class="chart"
      ?inert=${!status}
      tabindex="0"
      role="listbox"
      aria-label=${KEYS}
      aria-activedescendant=${selected < 0 ? nothing : `row${selected}`}
      @keydown=${onKey}
    >
      <div class="origin clipped muted" aria-hidden="true">${origin > 0 ? formatDuration(origin, 15) : ''}</div>
      ${ruler}
      <div class="headings">${rows.map(heading)}</div>
      ${waves}
    </div>`;
}

// A guess, until the ruler is on the page.
analyser.viewport.width = Math.max(innerWidth, 1);
listenToPointer(analyser, ruler, waves);
new ResizeObserver(() => {
  if (ruler.clientWidth === 0 || ruler.clientWidth === analyser.viewport.width) return;
  analyser.viewport.width = ruler.clientWidth;
  analyser.reload();
}).observe(ruler);
// A new theme arrives as new colours on the root element.
new MutationObserver(analyser.redraw).observe(document.documentElement, { attributeFilter: ['style'] });
connect((status) => analyser.update(status));

import assert from 'node:assert/strict';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pinNamed } from '../../chip/lookup';
import { partNamed } from '../../chip/parts';
import { boardWithPart } from '../../debug-adapter/views/board-text';
import { defaultBoardOf } from '../../extension/debug/default-board';
import { partChoicesFor } from '../../extension/views/part-choices';
import { clockText, SpeedMeter, speedText } from '../../extension/views/status-text';
import { describeAt, edgeNear } from '../../extension/webview/analyser/measure';
import { Viewport } from '../../extension/webview/analyser/viewport';
import { InputError } from '../../support/input-error';
import { paced } from '../../support/paced';

describe('the status bar', () => {
  const status = { state: 'running', time: 0, frontier: 0, timeline: 1, hertz: 12e6, power: 'Idle', speed: 1 };

  it('says how far back the present lies', () => {
    const text = clockText({ ...status, state: 'stopped', time: 1_500_271, frontier: 2e9 });
    assert.equal(text, '1.500271 ms (2 s back) · 12 MHz · Idle');
  });

  it('owns up when the computer cannot keep up, and forgets that at a stop', () => {
    const meter = new SpeedMeter();
    meter.note(status, 0);
    meter.note({ ...status, time: 1e9 }, 2000);
    assert.equal(speedText(1, meter.speed), 'Real time (only 0.5×)');
    meter.note({ ...status, state: 'stopped' }, 2100);
    assert.equal(speedText(1, meter.speed), 'Real time');
  });
});

describe('attaching a part', () => {
  it('offers only what a board file accepts', () => {
    const part = partNamed('915');
    for (const { name, settings } of partChoicesFor(pinNamed(part, 'P1.3')))
      assert.ok(boardWithPart({ path: 'new', part }, name, settings).includes(`type: ${settings.type}`));
  });

  it("keeps a new board file out of the build's folder", () => {
    assert.equal(defaultBoardOf(path.join('a', 'Objects', 'main')), path.join('a', 'main.board.yaml'));
    assert.equal(defaultBoardOf(path.join('a', 'b', 'main.ihx')), path.join('a', 'b', 'main.board.yaml'));
  });
});

describe('the logic analyser', () => {
  const viewport = (from, span) => Object.assign(new Viewport(), { from, span, width: 1000 });
  // prettier-ignore
  const row = { kind: 'digital', name: 'P0.1', since: 0, changes: [[0, 0], [1000, 1], [1250, 0], [2000, 1], [3000, 0, 3010, 0.5]] };

  it('zooms round the pointer', () => {
    const view = viewport(1e6, 1e6);
    view.zoom(0.25, 1.2e6);
    assert.deepEqual([view.xOf(1.2e6), view.span], [200, 250_000]);
  });

  it('keeps its labels short far from power-on', () => {
    const { origin, ticks } = viewport(3600e9 + 250_000, 10_000).ticks();
    assert.deepEqual([origin, ticks[1].label], [3600e9, '+251 µs']);
  });

  it('moves to show a step back only if that is out of sight', () => {
    const view = viewport(1000, 1000);
    view.reveal(1100, 9000);
    assert.equal(view.from, 1000);
    view.reveal(5000, 9000);
    assert.equal(view.xOf(5000), 500);
  });

  it('fills the view with a new run, wherever the one before it ended', () => {
    const view = viewport(0, 2000);
    view.reveal(3700, 3700);
    view.reveal(2100, 2100);
    assert.ok(view.shows(200) && view.shows(2100));
  });

  it('measures the pulse under the pointer, unless the zoom hides its edges', () => {
    assert.equal(describeAt(row, 1100), 'P0.1: high for 250 ns, 25% of 1 µs (1 MHz)');
    assert.equal(describeAt(row, 3005), 'P0.1: zoom in to see its edges');
  });

  it('snaps to the nearest edge, of which power-on is none', () => {
    assert.deepEqual(
      [edgeNear(row, 1200, 300), edgeNear(row, 3020, 50), edgeNear(row, 5, 50)],
      [1250, 3010, undefined],
    );
  });
});

describe('a paced refresh', () => {
  it('runs once more for any number of calls made meanwhile, also after a refusal', async () => {
    let runs = 0;
    const refresh = paced(0, () => Promise.reject(new InputError(`refused ${++runs}`)));
    for (let call = 0; call < 100; call++) refresh();
    for (let turn = 0; turn < 5; turn++) await sleep(1);
    assert.equal(runs, 2);
  });
});

import assert from 'node:assert/strict';
import { assertNear } from '../emulator/harness/bench';
import { openExample } from './example';

describe('the dimmer example', () => {
  it('makes the lamp follow the knob, from dark to full', async () => {
    const dimmer = await openExample('dimmer');
    assertNear(dimmer.wait('100ms').view('lamp').brightness, 0.25, 0.01);
    for (const percent of [50, 90, 0, 100]) {
      const { brightness } = dimmer.act('knob', 'position', `${percent}%`).wait('100ms').view('lamp');
      assertNear(brightness, percent / 100, 0.01, `the brightness at ${percent} %`);
    }
    assert.deepEqual([dimmer.complaints, dimmer.resets], [[], []]);
  });
});

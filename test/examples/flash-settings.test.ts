import assert from 'node:assert/strict';
import { openExample } from './example';

/** The example's four levels are 0, 1, 4 and 8 eighths. */
const eighths = (example) => Math.round(8 * example.wait('50ms').view('lamp').brightness);

describe('the flash settings example', () => {
  it('starts at its default with erased flash, and steps once for each press of a bouncing button', async () => {
    const example = await openExample('flash-settings');
    assert.equal(eighths(example), 1);
    assert.deepEqual(
      Array.from({ length: 4 }, () => eighths(example.click('next'))),
      [4, 8, 0, 1],
    );
    assert.deepEqual(example.complaints, []);
  });

  it('keeps the level through a reset and a loss of power', async () => {
    const example = (await openExample('flash-settings')).wait('10ms').click('next');
    assert.equal(eighths(example.click('reset')), 4);
    example.click('next').machine.input({ kind: 'vdd', volts: 0 });
    example.wait('1s').machine.input({ kind: 'vdd', volts: 3.3 });
    assert.equal(eighths(example), 8);
    assert.deepEqual([example.resets, example.complaints], [['pin', 'power-on'], []]);
  });
});

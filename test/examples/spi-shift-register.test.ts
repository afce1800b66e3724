import assert from 'node:assert/strict';
import { openExample } from './example';

const LEDS = [0, 1, 2, 3, 4, 5, 6, 7];

describe('the SPI shift register example', () => {
  it('moves one light there and back, a step every 100 ms', async () => {
    const light = (await openExample('spi-shift-register', '916')).wait('50ms');
    for (const expected of [...LEDS, 6, 5, 4, 3, 2, 1, 0, 1]) {
      const lit = LEDS.filter((led) => light.view(`led${led}`).lit);
      assert.deepEqual(lit, [expected]);
      light.wait('100ms');
    }
    assert.deepEqual([light.complaints, light.resets], [[], []]);
  });
});

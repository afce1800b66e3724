import assert from 'node:assert/strict';
import { openExample } from './example';

describe('the I2C thermometer example', () => {
  it('prints each temperature twice a second, and the highest so far', async () => {
    const meter = await openExample('i2c-thermometer');
    assert.equal(meter.wait('1.1s').takeText(), '21.5 C, highest 21.5 C\r\n'.repeat(3));
    for (const [celsius, line] of [
      [-0.5, '-0.5 C, highest 21.5 C'],
      [-55, '-55.0 C, highest 21.5 C'],
      [105, '105.0 C, highest 105.0 C'],
    ]) {
      assert.equal(meter.act('sensor', 'temperature', celsius).wait('500ms').takeText(), `${line}\r\n`);
    }
    assert.deepEqual([meter.complaints, meter.resets], [[], []]);
  });

  for (const [wired, expected] of [
    ['0x48', 'The sensor does not answer\r\n'],
    ['0x50', '21.5 C, but the EEPROM does not answer\r\n'],
  ]) {
    it(`says so if nothing is at ${wired}`, async () => {
      const meter = await openExample('i2c-thermometer', '917', (text) => text.replace(wired, String(+wired + 1)));
      assert.equal(meter.wait('600ms').takeText(), expected.repeat(2));
    });
  }
});

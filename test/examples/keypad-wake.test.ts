import assert from 'node:assert/strict';
import { openExample } from './example';

describe('the keypad wake-up example', () => {
  it('is reset once if the RTC stops waking it, and is told where it went to sleep', async () => {
    const light = (await openExample('keypad-wake')).wait('1.5s');
    light.machine.input({ kind: 'poke', space: 'sfr', address: 0xd1, value: 0, mask: 0x01 });
    assert.deepEqual([light.wait('10s').resets, light.view('fault').lit], [['watchdog'], true]);
    assert.match(light.complaints.join(), /^main\.c:\d+ put the CPU to sleep, and the watchdog reset the chip/);
  });
});

import assert from 'node:assert/strict';
import { openExample } from './example';

describe('the keypad wake-up example', () => {
  it('lights the lamp for five seconds, and sleeps meanwhile', async () => {
    const light = await openExample('keypad-wake');
    assert.equal(light.wait('1.3s').view('lamp').lit, false);
    assert.equal(light.click('on-key').wait('4.89s').view('lamp').lit, true);
    assert.equal(light.machine.chip.power.mode, 'power-down');
    assert.equal(light.wait('100ms').view('lamp').lit, false);
    assert.equal(light.click('on-key').click('off-key').view('lamp').lit, false);
    assert.deepEqual(light.complaints, []);
  });

  it('keeps the watchdog fed for an hour, even with a key held down', async () => {
    const light = (await openExample('keypad-wake')).wait('1s').act('on-key', 'press').wait('3600s');
    assert.deepEqual([light.resets, light.complaints, light.view('fault').lit], [[], [], false]);
  });

  it('is reset by the watchdog if the RTC stops waking it, and shows the fault', async () => {
    const light = (await openExample('keypad-wake')).wait('1.5s');
    light.machine.input({ kind: 'poke', space: 'sfr', address: 0xd1, value: 0, mask: 0x01 });
    assert.deepEqual([light.wait('10s').resets, light.view('fault').lit], [['watchdog'], true]);
    assert.match(light.complaints.join(), /^main\.c:\d+ put the CPU to sleep, and the watchdog reset the chip/);
  });
});

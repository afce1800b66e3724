import assert from 'node:assert/strict';
import { openExample } from './example';

describe('the blink example', () => {
  it('changes the LED on its board twice a second', async () => {
    const blink = (await openExample('blink')).wait('250ms');
    const lit = [0, 1, 2, 3].map(() => blink.wait('500ms').view('led').lit);
    assert.deepEqual([lit, blink.complaints], [[true, false, true, false], []]);
  });
});

import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { freshRepository, INSTALL_TIME_MS, run } from './fresh-repository';

describe('npm start in a fresh clone', () => {
  it('installs, builds and debugs an example in the terminal', function () {
    this.timeout(INSTALL_TIME_MS);
    const clone = freshRepository();
    assert.equal(existsSync(path.join(clone, 'node_modules')), false);
    const output = run('npm start -- --terminal', clone);
    assert.match(output, /uart_send .*bytes_sent\+\+[^]*bytes_sent = 0\b[^]*bytes_sent = 1\b/);
    assert.match(output, /SCON = .*0x50[^]*REN +1/);
    assert.match(output, /Hello from the P89LPC917![^]*code\.visualstudio\.com/);
  });
});

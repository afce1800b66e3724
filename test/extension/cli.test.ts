import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { COMMAND } from '../command';

describe('the command inside desktop VS Code', () => {
  it('reads its arguments although Node calls itself Electron', () => {
    const asElectron = ['--import', 'data:text/javascript,process.versions.electron="34"'];
    const output = execFileSync(process.execPath, [...asElectron, COMMAND, 'help', 'header']);
    assert.match(String(output), /Usage: lpc91x header/);
  });
});

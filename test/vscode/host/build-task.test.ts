import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { eventually } from '../harness/eventually';
import { fileUri, problemsOf, runTask, writeFiles } from '../harness/host-session';

/** Runs the examples' own task on a file, and gives its exit status. */
async function buildWithEditorOn(name: string) {
  await vscode.window.showTextDocument(fileUri(name));
  return runTask('Build the example in the editor');
}

describe('the build task', () => {
  it("puts SDCC's errors into the Problems panel, and takes them out when they are mended", async () => {
    await writeFiles({ 'typo/main.c': '#include "p89lpc917.h"\nvoid main(void) {\n  P0 = levle;\n}\n' });
    assert.equal(await buildWithEditorOn('typo/main.c'), 1);
    await eventually(() =>
      assert.deepEqual(problemsOf('typo/main.c', 'sdcc'), ["3 Error Undefined identifier 'levle'"]),
    );

    await writeFiles({ 'typo/main.c': 'void main(void) {}\n' });
    assert.equal(await buildWithEditorOn('typo/main.c'), 0);
    assert.ok(existsSync(fileUri('typo/typo.ihx').fsPath));
    await eventually(() => assert.deepEqual(problemsOf('typo/main.c', 'sdcc'), []));
  });

  it('reports a program that is larger than the flash', async () => {
    await writeFiles({ 'large/main.c': '__code const char table[2048] = {1};\nvoid main(void) {}\n' });
    assert.equal(await buildWithEditorOn('large/main.c'), 1);
    await eventually(() => assert.match(problemsOf('large/main.c', 'sdcc').join(), /^1 Error .*2048 bytes of flash/));
  });
});

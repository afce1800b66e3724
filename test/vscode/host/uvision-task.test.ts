import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../harness/eventually';
import { fileUri, problemsOf, runTask, writeFiles } from '../harness/host-session';
import { uvisionStandIn } from '../harness/uvision-stand-in';

const setKeilPath = (folder?: string) => vscode.workspace.getConfiguration('lpc91x').update('keilPath', folder);

async function build(log: string[], status: number) {
  await setKeilPath(uvisionStandIn(log, status));
  return runTask('Build lamp/lamp.uvproj with uVision');
}

describe('the task for a uVision project', () => {
  before(() => writeFiles({ 'lamp/lamp.uvproj': '<Device>P89LPC917</Device>', 'lamp/src/main.c': '\n\n\n' }));

  after(async () => {
    await setKeilPath(undefined);
    await vscode.workspace.fs.delete(fileUri('lamp'), { recursive: true });
  });

  it("puts the compiler's and the linker's errors into the Problems panel", async () => {
    const log = ["src\\main.c(2): error C202: 'i': undefined identifier", '*** ERROR L107: ADDRESS SPACE OVERFLOW'];
    assert.equal(await build(log, 2), 1);
    await eventually(() => {
      assert.deepEqual(problemsOf('lamp/src/main.c', 'keil'), ["2 Error 'i': undefined identifier"]);
      assert.deepEqual(problemsOf('lamp/lamp.uvproj', 'keil'), ['1 Error ADDRESS SPACE OVERFLOW']);
    });
  });

  it('succeeds when there are only warnings', async () => {
    assert.equal(await build(["src\\main.c(3): warning C280: 'j': unreferenced local variable"], 1), 0);
    await eventually(() => {
      assert.deepEqual(problemsOf('lamp/src/main.c', 'keil'), ["3 Warning 'j': unreferenced local variable"]);
      assert.deepEqual(problemsOf('lamp/lamp.uvproj', 'keil'), []);
    });
  });
});

import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../harness/eventually';
import { fileUri, HostSession, locationOf, workspaceFolder } from '../harness/host-session';

describe('a debug session', () => {
  afterEach(HostSession.stopAll);

  it('starts from launch.json, stops at a breakpoint and steps', async () => {
    const breakpoint = locationOf('blink/main.c', 'toggles++');
    const host = await HostSession.start('Blink', breakpoint);
    const { line, name } = await host.nextStop();
    assert.deepEqual([line, name], [breakpoint.range.start.line + 1, 'main']);
    await eventually(() => assert.equal(vscode.window.activeTextEditor?.document.fileName, breakpoint.uri.fsPath));
    await vscode.commands.executeCommand('workbench.action.debug.stepOver');
    assert.equal((await host.nextStop()).line, line + 1);
    assert.equal((await host.evaluate('toggles,d')).result, '1');
  });

  const launches = vscode.workspace.getConfiguration('launch', workspaceFolder).get('configurations');
  for (const { name, program } of launches.filter(({ program }) => program !== 'auto')) {
    it(`runs the example "${name}" to its main function`, async () => {
      const host = await HostSession.start(name, locationOf(`${program.split('/')[1]}/main.c`, 'main(void)'));
      assert.equal((await host.nextStop()).name, 'main');
    });
  }

  it("takes a relative program from the workspace folder, and passes on the UART's text", async () => {
    const host = await HostSession.start({ program: 'uart-hello/uart-hello.ihx' });
    await eventually(() => assert.match(host.uart, /^Hello from the P89LPC917!/));
  });

  it('gives "auto" the launch configuration of the file in the editor', async () => {
    await vscode.window.showTextDocument(fileUri('uart-hello/main.c'));
    const { session } = await HostSession.start({ program: 'auto' });
    assert.equal(session.name, 'UART hello');
  });

  it('emulates the part of the setting if the launch configuration names none', async () => {
    const settings = vscode.workspace.getConfiguration('lpc91x');
    await settings.update('device', 'P89LPC916');
    try {
      const host = await HostSession.start({ program: 'blink/blink.ihx', stopOnEntry: true });
      await host.nextStop();
      // Only this part has SPI.
      assert.match((await host.evaluate('SPCTL')).result, /0x04/);
    } finally {
      await settings.update('device', undefined);
    }
  });
});

import path from 'node:path';
import { useWorkbench } from '../harness/workbench';

describe('the command that opens the examples', () => {
  const workbench = useWorkbench();

  it('copies them out of the extension, and shows blink in a new window', async () => {
    await workbench.runCommand('LPC91x: Open the Examples');
    const window = workbench.page.waitForEvent('popup');
    await workbench.chooseFolder(workbench.folder, 'Copy Examples Here');
    workbench.page = await window;
    await workbench.untilLoaded();
    workbench.folder = path.join(workbench.folder, 'lpc91x-examples');
    await workbench.editor.expectText(/Blinks an LED on P0.1/);
  });

  it('gives a copy that F5 runs', async () => {
    await workbench.editor.open('uart-hello/main.c');
    await workbench.debug.start();
    await workbench.debug.expectUart(/Hello from the P89LPC917!/);
  });
});

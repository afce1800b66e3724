import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { useWorkbench } from '../harness/workbench';

const counter = (step: number) => `/* For the P89LPC915. */
volatile unsigned char count;
void main(void) {
  count += ${step};
  count = 0;
  for (;;) {}
}
`;

describe('F5 without a launch.json, among builds', () => {
  const workbench = useWorkbench({ copyOf: 'examples', files: { '.vscode': null } });
  const { editor, debug } = workbench;

  it('debugs the build that the file in the editor belongs to', async () => {
    await editor.open('blink/main.c');
    await editor.toggleBreakpoint('toggles++');
    await debug.start();
    await debug.expectStopAt('toggles++');
    await debug.stop();
  });

  it('asks which firmware is meant when the file belongs to several', async () => {
    await editor.open('include/p89lpc917.h');
    await workbench.page.keyboard.press('F5');
    await workbench.row('.quick-input-list', 'blink.ihx').waitFor();
    await workbench.pick('uart-hello.ihx');
    await debug.expectUart(/Hello from the P89LPC917!/);
    await debug.stop();
  });
});

describe('F5 without a launch.json, on a source alone', () => {
  const workbench = useWorkbench({ files: { 'count.c': counter(3) } });
  const { editor, debug } = workbench;

  it('offers to build it, and then debugs it', async () => {
    await editor.open('count.c');
    await editor.toggleBreakpoint('count = 0');
    await workbench.page.keyboard.press('F5');
    await workbench.dialog('no firmware to debug').getByRole('button', { name: 'Build with SDCC' }).click();
    await debug.expectStopAt('count = 0');
    await editor.expectText(/count = 3/);
    await debug.stop();
  });

  it('builds it again after a change', async () => {
    writeFileSync(path.join(workbench.folder, 'count.c'), counter(7));
    await editor.expectText(/count \+= 7/);
    await debug.start();
    await editor.expectText(/count = 7/);
    await debug.stop();
  });
});

describe('F5 without a launch.json, on a HEX file alone', () => {
  const hex = readFileSync('examples/uart-hello/uart-hello.ihx', 'latin1');
  const workbench = useWorkbench({ files: { 'whole.hex': hex, 'damaged.hex': hex.replace(/\n:../, '\n:7F') } });
  const { editor, debug } = workbench;

  it('runs it', async () => {
    await editor.open('whole.hex');
    await debug.start();
    await debug.expectUart(/Hello from the P89LPC917!/);
    await debug.stop();
  });

  it('names the file and the line of a damaged one', async () => {
    await editor.open('damaged.hex');
    await workbench.page.keyboard.press('F5');
    await workbench.dialog(/damaged\.hex:2/).waitFor();
    await workbench.screenshot('damaged-hex');
  });
});

import { useWorkbench } from '../harness/workbench';

describe('the manual', () => {
  const workbench = useWorkbench();

  it('opens from the installed extension, and its links lead on', async () => {
    await workbench.runCommand('LPC91x: Open the Manual');
    await workbench.webview().getByRole('link', { name: 'scenario test' }).click();
    await workbench.webview().getByRole('heading', { name: 'Scenario tests' }).waitFor();
    await workbench.screenshot('manual');
  });
});

import { eventually } from '../harness/eventually';
import { uvisionStandIn } from '../harness/uvision-stand-in';
import { useWorkbench } from '../harness/workbench';

const BUILDS = [
  { program: 'sdcc', source: 'sdcc', task: { label: 'With SDCC', type: 'lpc91x' } },
  { program: 'UV4', source: 'keil', task: { label: 'With Keil', type: 'lpc91x', uvisionProject: 'lamp.uvproj' } },
];

describe('a build over a slow connection', () => {
  const keilPath = uvisionStandIn(["main.c(2): error C202: 'levle': undefined identifier"], 2);
  const workbench = useWorkbench({
    // Longer than the 100 ms for which VS Code goes on matching problems after a task has ended.
    latencyMs: 150,
    files: {
      'main.c': 'void main(void) {\n  levle = 1;\n}\n',
      'lamp.uvproj': '',
      '.vscode/settings.json': JSON.stringify({ 'lpc91x.keilPath': keilPath }),
      '.vscode/tasks.json': JSON.stringify({ version: '2.0.0', tasks: BUILDS.map(({ task }) => task) }),
    },
  });

  for (const { program, source, task } of BUILDS) {
    it(`puts the errors of ${program} into the Problems panel`, async () => {
      await eventually(async () => {
        await workbench.runCommand('Tasks: Run Task');
        await workbench.row('.quick-input-list', task.label).click({ timeout: 10_000 });
      });
      await workbench.expectTerminal(new RegExp(`> ${program}[^]*The build failed`));
      await workbench.runCommand('Problems: Focus on Problems View');
      await workbench.row('.markers-panel', new RegExp(`levle.*${source}.*Ln 2,`)).waitFor();
    });
  }
});

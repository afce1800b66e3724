import * as vscode from 'vscode';
import { LPC91X } from '../names';
import { loadDetailedCoverage } from './coverage';
import { launchOfScenario } from './launch';
import { runTests, runWithCoverage, testsOf } from './run-tests';
import { TestTree } from './test-tree';

type Work = (context: vscode.ExtensionContext, run: vscode.TestRun, tests: vscode.TestItem[]) => Promise<unknown>;

/** Of several tests, it debugs the first that fails. */
const debugTest: Work = async (context, run, tests) => {
  const [test = tests[0]] = await runTests(context, run, tests);
  if (run.token.isCancellationRequested) return;
  const { id: scenario, uri } = test.parent ?? test;
  const launch = launchOfScenario(scenario, test.parent && test.label);
  await vscode.debug.startDebugging(uri && vscode.workspace.getWorkspaceFolder(uri), launch);
};

export function registerScenarioTests(context: vscode.ExtensionContext): void {
  const controller = vscode.tests.createTestController(LPC91X, 'LPC91x scenarios');
  const tree = new TestTree(controller);
  controller.resolveHandler = controller.refreshHandler = () => tree.discover();
  const addProfile = (label: string, kind: vscode.TestRunProfileKind, work: Work) =>
    controller.createRunProfile(label, kind, async (request) => {
      if (!request.include) await tree.discover();
      const tests = testsOf(request, controller.items);
      const run = controller.createTestRun(request);
      try {
        if (tests.length > 0) await work(context, run, tests);
      } finally {
        run.end();
      }
    });
  const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
  addProfile('Run', Run, runTests);
  addProfile('Debug', Debug, debugTest);
  addProfile('Coverage', Coverage, runWithCoverage).loadDetailedCoverage = loadDetailedCoverage;
  context.subscriptions.push(controller, ...tree.watch());
}

// Runs the tests that need real VS Code: all of them, or the files whose paths contain one of the arguments.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { runScript } from '../../scripts/run-script';
import { installWorkbench } from '../../scripts/workbench/install';
import { InputError } from '../../support/input-error';
import { PATIENCE_MS } from './harness/eventually';
import { runHostTests } from './harness/run-host-tests';

const words = process.argv.slice(2);

function testsIn(kind: string): string[] {
  return readdirSync(path.join(__dirname, kind))
    .filter((file) => file.endsWith('.test.ts'))
    .filter(
      (file) =>
        words.length === 0 || words.some((word) => `test/vscode/${kind}/${file}`.includes(word.replaceAll('\\', '/'))),
    )
    .map((file) => path.join(__dirname, kind, file));
}

function runUiTests(files: readonly string[]): boolean {
  installWorkbench();
  const args = ['node_modules/mocha/bin/mocha.js', `--timeout=${5 * PATIENCE_MS}`, `--slow=${PATIENCE_MS}`, ...files];
  return spawnSync(process.execPath, args, { stdio: 'inherit' }).status === 0;
}

runScript(async () => {
  const [host, ui] = [testsIn('host'), testsIn('ui')];
  if (host.length + ui.length === 0) throw new InputError(`No test file matches ${words.join(' or ')}.`);
  const hostPassed = host.length === 0 || (await runHostTests(host));
  const uiPassed = ui.length === 0 || runUiTests(ui);
  process.exitCode = hostPassed && uiPassed ? 0 : 1;
});

import { spawn } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import * as vscode from 'vscode';
import { TEST_SEPARATOR, type TestResult } from '../../protocol/scenario';
import { cliProcess } from '../cli-process';
import { fileCoverageOf } from './coverage';
import { readLcov } from './lcov-reader';
import { appendText, reportResult } from './report';
import { childrenOf } from './test-tree';

const leavesOf = (item: vscode.TestItem): vscode.TestItem[] =>
  item.children.size > 0 ? childrenOf(item.children) : [item];

export function testsOf({ include, exclude = [] }: vscode.TestRunRequest, all: vscode.TestItemCollection) {
  const excluded = new Set(exclude.flatMap(leavesOf));
  const items = include ?? childrenOf(all).sort((a, b) => a.id.localeCompare(b.id));
  return [...new Set(items.flatMap(leavesOf))].filter((test) => !excluded.has(test));
}

/** Windows limits a command line, so a file whose tests all run is named once. */
function argumentsFor(tests: readonly vscode.TestItem[]): string[] {
  const chosen = new Set(tests);
  const isWhole = (file: vscode.TestItem): boolean => leavesOf(file).every((test) => chosen.has(test));
  return [...new Set(tests.map((test) => (test.parent && isWhole(test.parent) ? test.parent : test).id))];
}

/** Runs `lpc91x test` in a process of its own, which keeps the editor responsive. Gives the tests that failed. */
export async function runTests(
  context: vscode.ExtensionContext,
  run: vscode.TestRun,
  tests: readonly vscode.TestItem[],
  options: readonly string[] = [],
): Promise<vscode.TestItem[]> {
  const { command, args, env } = cliProcess(context, 'test', '--json', ...options, '--', ...argumentsFor(tests));
  const child = spawn(command, args, { env, cwd: context.extensionPath, stdio: ['ignore', 'pipe', 'pipe'] });
  child.on('error', ({ message }) => appendText(run, message));
  const cancellation = run.token.onCancellationRequested(() => child.kill());
  const complaints = text(child.stderr);
  const waiting = new Set(tests);
  const failed: vscode.TestItem[] = [];
  for (const test of tests) run.enqueued(test);
  run.started(tests[0]);
  for await (const line of createInterface(child.stdout)) {
    // The last line may be cut short.
    if (run.token.isCancellationRequested) break;
    const result = JSON.parse(line) as TestResult;
    const id = result.test === undefined ? result.file : `${result.file}${TEST_SEPARATOR}${result.test}`;
    // A fault in a file is the result of every test in it.
    for (const test of [...waiting].filter((test) => test.id === id || test.parent?.id === id)) {
      waiting.delete(test);
      reportResult(run, test, result);
      if (result.failure) failed.push(test);
    }
    const [next] = waiting;
    if (next) run.started(next);
  }
  cancellation.dispose();
  const stderr = (await complaints).trim();
  if (stderr !== '') appendText(run, stderr);
  for (const test of waiting) {
    if (run.token.isCancellationRequested) run.skipped(test);
    else run.errored(test, new vscode.TestMessage(stderr || 'The saved file has no such test.'));
  }
  return failed;
}

export async function runWithCoverage(
  context: vscode.ExtensionContext,
  run: vscode.TestRun,
  tests: readonly vscode.TestItem[],
): Promise<void> {
  const folder = await mkdtemp(path.join(tmpdir(), 'lpc91x-'));
  try {
    const file = path.join(folder, 'lcov.info');
    await runTests(context, run, tests, ['--coverage', file]);
    const lcov = await readFile(file, 'utf8').catch(() => '');
    for (const source of readLcov(lcov, context.extensionPath)) run.addCoverage(fileCoverageOf(source));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

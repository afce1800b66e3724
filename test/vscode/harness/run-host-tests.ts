import { appendFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { downloadAndUnzipVSCode, runTests, runVSCodeCommand } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { engines } from '../../../package.json';
import { HAS_DESKTOP } from '../../../scripts/has-desktop';
import { startServer, VSIX } from '../../../scripts/workbench/server';
import { messageOf } from '../../../support/input-error';
import { scratchFolder } from '../../scratch-folder';
import { launchBrowser, RESULTS } from './browser';
import { REPORT_MARK } from './host-entry';

const TIME_LIMIT_MS = 15 * 60_000;

const ENTRY = 'host-entry.js';
const VSCODE_LOG = path.join(RESULTS, 'host-vscode.log');

/** VS Code runs tests only for an extension under development. This empty one lets them test the installed .vsix. */
function bundleRunner(files: readonly string[]): string {
  // Inside the repository, so that it finds mocha.
  mkdirSync(RESULTS, { recursive: true });
  const runner = mkdtempSync(path.join(RESULTS, 'host-'));
  process.once('exit', () => rmSync(runner, { recursive: true, force: true }));
  const manifest = { name: 'host-tests', publisher: 'lpc91x', version: '0.0.0', engines, main: ENTRY };
  writeFileSync(path.join(runner, 'package.json'), JSON.stringify(manifest));
  buildSync({
    entryPoints: [path.join(__dirname, 'host-entry.ts'), ...files],
    entryNames: '[name]',
    outdir: runner,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    external: ['vscode', 'mocha'],
  });
  return runner;
}

async function desktopIsAvailable(): Promise<boolean> {
  if (!HAS_DESKTOP) return false;
  try {
    await downloadAndUnzipVSCode();
    return true;
  } catch (error) {
    console.log(`Desktop VS Code could not be downloaded, so the workbench is used: ${messageOf(error)}`);
    return false;
  }
}

async function onDesktop(runner: string, folder: string): Promise<boolean> {
  await runVSCodeCommand(['--install-extension', VSIX, '--force']);
  const options = {
    extensionDevelopmentPath: runner,
    extensionTestsPath: path.join(runner, ENTRY),
    launchArgs: [folder],
  };
  return runTests(options).then(
    () => true,
    () => false,
  );
}

function log(text: string): void {
  if (text.startsWith(REPORT_MARK)) console.log(text.slice(REPORT_MARK.length));
  else appendFileSync(VSCODE_LOG, `${text}\n`);
}

async function inBrowser(runner: string, folder: string): Promise<boolean> {
  writeFileSync(VSCODE_LOG, '');
  // Without the smoke test driver, the workbench ignores `payload`.
  const server = await startServer({ args: ['--disable-workspace-trust', '--vscode-option=enable-smoke-test-driver'] });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    const remote = (file: string) => `vscode-remote://${server.host}${file}`;
    const payload = JSON.stringify([
      ['extensionDevelopmentPath', remote(runner)],
      ['extensionTestsPath', remote(path.join(runner, ENTRY))],
    ]);
    return await new Promise<boolean>((resolve, reject) => {
      setTimeout(() => reject(new Error('The extension-host tests did not end.')), TIME_LIMIT_MS).unref();
      page
        .exposeFunction('codeAutomationLog', (_level: string, args: unknown[]) => log(args.join(' ')))
        .then(() => page.exposeFunction('codeAutomationExit', (status: number) => resolve(status === 0)))
        .then(() => page.goto(server.url(folder, { payload })))
        .catch(reject);
    });
  } finally {
    await browser.close();
    server.stop();
  }
}

/** Runs mocha files inside the extension host, on a copy of examples/. True if all pass. */
export async function runHostTests(files: readonly string[]): Promise<boolean> {
  const run = (await desktopIsAvailable()) ? onDesktop : inBrowser;
  return run(bundleRunner(files), scratchFolder({ copyOf: 'examples' }));
}

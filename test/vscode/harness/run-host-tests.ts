import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { runTests, runVSCodeCommand } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { startServer, VSIX } from '../../../scripts/workbench/server';
import { scratchFolder } from '../../scratch-folder';
import { launchBrowser, RESULTS } from './browser';

const TIME_LIMIT_MS = 15 * 60_000;

/** VS Code runs tests only for an extension under development. This empty one lets them test the installed .vsix. */
const RUNNER = path.join(RESULTS, 'host');
const ENTRY = path.join(RUNNER, 'host-entry.js');

function bundle(files: readonly string[]): void {
  rmSync(RUNNER, { recursive: true, force: true });
  mkdirSync(RUNNER, { recursive: true });
  const manifest = { name: 'host-tests', publisher: 'lpc91x', version: '0.0.0', engines: { vscode: '^1.100.0' } };
  writeFileSync(path.join(RUNNER, 'package.json'), JSON.stringify({ ...manifest, main: path.basename(ENTRY) }));
  buildSync({
    entryPoints: [path.join(__dirname, 'host-entry.ts'), ...files],
    entryNames: '[name]',
    outdir: RUNNER,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    external: ['vscode', 'mocha'],
  });
}

async function onDesktop(folder: string): Promise<boolean> {
  await runVSCodeCommand(['--install-extension', VSIX, '--force']);
  const options = { extensionDevelopmentPath: RUNNER, extensionTestsPath: ENTRY, launchArgs: [folder] };
  return runTests(options).then(
    () => true,
    () => false,
  );
}

async function inBrowser(folder: string): Promise<boolean> {
  // Without the smoke test driver, the workbench ignores `payload`.
  const server = await startServer({ args: ['--disable-workspace-trust', '--vscode-option=enable-smoke-test-driver'] });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    const remote = (file: string) => `vscode-remote://${server.host}${file}`;
    const payload = JSON.stringify([
      ['extensionDevelopmentPath', remote(RUNNER)],
      ['extensionTestsPath', remote(ENTRY)],
    ]);
    return await new Promise<boolean>((resolve, reject) => {
      setTimeout(() => reject(new Error('The extension-host tests did not end.')), TIME_LIMIT_MS).unref();
      page
        .exposeFunction('codeAutomationLog', (_level: string, args: unknown[]) => console.log(...args))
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
export function runHostTests(files: readonly string[], desktop: boolean): Promise<boolean> {
  bundle(files);
  const folder = scratchFolder({ copyOf: 'examples' });
  return desktop ? onDesktop(folder) : inBrowser(folder);
}

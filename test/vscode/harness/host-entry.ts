import { readdirSync } from 'node:fs';
import path from 'node:path';
import { format } from 'node:util';
import { PATIENCE_MS } from './eventually';

/** Tells mocha's report from the rest of VS Code's log. */
export const REPORT_MARK = '[mocha]';

/** VS Code calls this inside the extension host. The bundled test files lie beside it. */
export async function run(): Promise<void> {
  const { default: Mocha } = await import('mocha');
  // The host's console does not fill in %s and %d.
  Mocha.reporters.Base.consoleLog = (...args) => console.log(REPORT_MARK + format(...args));
  const mocha = new Mocha({ color: false, timeout: 3 * PATIENCE_MS, failZero: true, forbidPending: true });
  for (const file of readdirSync(__dirname)) if (file.endsWith('.test.js')) mocha.addFile(path.join(__dirname, file));
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures) throw new Error('Some extension-host tests failed.');
}

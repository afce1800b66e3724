// @ts-check
// Installs the dependencies if any is missing or out of date. Plain JavaScript, since nothing else can run before it.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @type {(file: string) => { version: string, devDependencies: Record<string, string> }} */
const readManifest = (file) => JSON.parse(readFileSync(file, 'utf8'));

const upToDate = Object.entries(readManifest('package.json').devDependencies).every(([name, version]) => {
  const file = `node_modules/${name}/package.json`;
  return existsSync(file) && readManifest(file).version === version;
});

if (!upToDate) {
  // The last two flags undo what `npm pack --dry-run` and `npm install --global` hand down to this script.
  const command = 'npm ci --ignore-scripts --include=dev --no-audit --no-fund --no-dry-run --no-global';
  // Standard output belongs to the command that the user ran.
  process.exitCode = spawnSync(command, { shell: true, stdio: ['ignore', process.stderr, 'inherit'] }).status ?? 1;
}

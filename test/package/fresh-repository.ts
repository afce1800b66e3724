import { execSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { scratchFolder } from '../scratch-folder';

export const INSTALL_TIME_MS = 15 * 60_000;

/** Through a shell, since npm is a batch file on Windows. */
export const run = (command: string, cwd: string) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** What a clone would hold if the working tree were committed: no dependencies and no build. */
export function freshRepository() {
  const folder = scratchFolder({});
  const files = run('git ls-files -z --cached --others --exclude-standard', '.').split('\0').filter(existsSync);
  for (const file of files) cpSync(file, path.join(folder, file));
  run('git init -q && git add -A', folder);
  run('git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -q -m test', folder);
  return folder;
}

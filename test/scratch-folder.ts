import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

let root: string | undefined;

function newParent() {
  if (!root) {
    root = realpathSync(mkdtempSync(path.join(tmpdir(), 'lpc91x café ')));
    process.once('exit', () => rmSync(root!, { recursive: true, force: true, maxRetries: 5 }));
  }
  return mkdtempSync(root + path.sep);
}

export interface FolderContent {
  /** A folder of this repository to start from, such as `examples`. */
  copyOf?: string;
  /** Text or bytes by relative path. Null removes what the copy has there. */
  files?: Record<string, string | Uint8Array | null>;
}

/** A folder that tests may change. Its path has a space and an accent, as users' paths do. */
export function scratchFolder({ copyOf, files = {} }: FolderContent) {
  const folder = path.join(newParent(), path.basename(copyOf ?? 'project'));
  mkdirSync(folder);
  if (copyOf) cpSync(copyOf, folder, { recursive: true, preserveTimestamps: true });
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    mkdirSync(path.dirname(file), { recursive: true });
    if (text === null) rmSync(file, { recursive: true });
    else writeFileSync(file, text);
  }
  return folder;
}

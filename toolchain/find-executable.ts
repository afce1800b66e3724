import { statSync } from 'node:fs';
import path from 'node:path';

const SUFFIXES = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];

/** Relative entries are left out: they would let an opened project supply the program. */
export function searchPath(): string[] {
  return (process.env.PATH ?? '').split(path.delimiter).filter((folder) => path.isAbsolute(folder));
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function findExecutable(name: string, folders: readonly string[] = searchPath()): string | undefined {
  return folders.flatMap((folder) => SUFFIXES.map((suffix) => path.join(folder, name + suffix))).find(isFile);
}

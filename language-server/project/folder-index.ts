import { readdirSync, type Dirent } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { sharedDepth } from '../../support/shared-depth';

/** Far above a firmware project. In a larger tree, the files nearest to its root are the ones found. */
const MOST_ENTRIES = 10_000;

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The item whose path has most in common with `file`, and of those the shortest; the first, in a tie. */
export function nearest<T>(items: readonly T[], file: string, pathOf: (item: T) => string): T | undefined {
  const distance = (item: T) => pathOf(item).split(sep).length - 1000 * sharedDepth(pathOf(item), file);
  return items.toSorted((a, b) => distance(a) - distance(b)).at(0);
}

/** The files under a folder. It stands in for the include paths, which only the build knows. */
export class FolderIndex {
  readonly paths: string[] = [];
  private readonly byName = new Map<string, string[]>();

  constructor(root: string) {
    const folders = [root];
    let budget = MOST_ENTRIES;
    for (const folder of folders) {
      if (budget <= 0) break;
      for (const entry of entriesOf(folder)) {
        if (entry.name.startsWith('.') || entry.name === 'node_modules' || budget-- <= 0) continue;
        if (entry.isDirectory()) folders.push(join(folder, entry.name));
        else this.add(join(folder, entry.name));
      }
    }
  }

  /** In any letter case, as on Windows. */
  find(relativePath: string, from: string): string | undefined {
    const ending = sep + join(relativePath.replace(/^(?:\.\.?\/)+/, '')).toLowerCase();
    const named = this.byName.get(basename(ending)) ?? [];
    const fitting = named.filter((path) => path.toLowerCase().endsWith(ending));
    return nearest(fitting, from, dirname);
  }

  private add(path: string): void {
    this.paths.push(path);
    const name = basename(path).toLowerCase();
    const named = this.byName.get(name);
    if (named) named.push(path);
    else this.byName.set(name, [path]);
  }
}

import { statSync } from 'node:fs';
import path from 'node:path';
import { Folders, leadsToFolder } from '../../firmware/sources/folders';
import { SCENARIO_FILE, TEST_SEPARATOR } from '../../protocol/scenario';
import { InputError } from '../../support/input-error';

function scenariosUnder(folder: string, folders: Folders, visited: Set<string>): string[] {
  const { dev, ino } = statSync(folder, { bigint: true });
  // A link may lead back up.
  if (visited.has(`${dev} ${ino}`)) return [];
  visited.add(`${dev} ${ino}`);
  return folders
    .entriesOf(folder)
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap(({ path, isFolder }) =>
      isFolder ? scenariosUnder(path, folders, visited) : SCENARIO_FILE.test(path) ? [path] : [],
    );
}

/** By file: the names of the tests to run, or undefined for all. Each argument is a folder, a file or `FILE::TEST`. */
export function findScenarios(args: readonly string[]): Map<string, Set<string> | undefined> {
  const chosen = new Map<string, Set<string> | undefined>();
  for (const argument of args.length > 0 ? args : ['.']) {
    const [written, ...rest] = argument.split(TEST_SEPARATOR);
    const name = path.normalize(written);
    const files = leadsToFolder(name) ? scenariosUnder(name, new Folders(), new Set()) : [name];
    if (files.length === 0) throw new InputError(`There is no *.lpctest.yaml file in or under ${path.resolve(name)}.`);
    for (const file of files) {
      const earlier = chosen.has(file) ? chosen.get(file) : new Set<string>();
      chosen.set(file, rest.length > 0 ? earlier?.add(rest.join(TEST_SEPARATOR)) : undefined);
    }
  }
  return chosen;
}

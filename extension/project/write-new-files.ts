import { lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { listOf } from '../../support/format';
import { InputError, messageOf } from '../../support/input-error';

/** Writes all of the files, or none if one of them is already there. */
export function writeNewFiles(folder: string, files: Readonly<Record<string, string>>): void {
  try {
    const taken = Object.keys(files).filter((name) => lstatSync(path.join(folder, name), { throwIfNoEntry: false }));
    if (taken.length > 0) {
      throw new InputError(
        `${folder} already has ${listOf(taken, 'and')}. Nothing was written. Choose an empty folder.`,
      );
    }
    for (const [name, text] of Object.entries(files)) {
      const file = path.join(folder, name);
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, text, { flag: 'wx' });
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot write to ${folder}: ${messageOf(error)}. Choose another folder.`);
  }
}

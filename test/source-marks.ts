import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

/** The line that has `@mark` in a comment. */
export function lineOf(source, mark) {
  const index = readFileSync(source, 'latin1')
    .split('\n')
    .findIndex((line) => new RegExp(`@${mark}\\b`).test(line));
  assert.ok(index >= 0, `${source} has no mark @${mark}`);
  return index + 1;
}

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

/** Where a piece of text, or a match of a pattern, first stands in a file. Both count from 0. */
export function positionOf(file, wanted) {
  const columns = readFileSync(file, 'utf8')
    .split('\n')
    .map((text) => (typeof wanted === 'string' ? text.indexOf(wanted) : text.search(wanted)));
  const line = columns.findIndex((column) => column >= 0);
  assert.ok(line >= 0, `${file} has no line with ${wanted}`);
  return { line, column: columns[line] };
}

/** The line that has `@mark` in a comment, counted from 1. */
export const lineOf = (source, mark) => positionOf(source, new RegExp(`@${mark}\\b`)).line + 1;

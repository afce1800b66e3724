import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { readTextFile } from '../../support/text-file';

const MANUAL = readdirSync('docs').map((name) => path.join('docs', name));

const proseOf = (page) => readTextFile(page).replace(/^```[^]*?^```/gm, '');

/** As GitHub and VS Code make them from the headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
    file: file ? path.join(path.dirname(page), file) : page,
    anchor,
  }));

describe('the manual', () => {
  for (const page of ['README.md', ...MANUAL]) {
    it(`has no broken link in ${page}`, () => {
      const leadsSomewhere = ({ file, anchor }) => existsSync(file) && (!anchor || anchorsOf(file).includes(anchor));
      assert.deepEqual(
        linksOf(page).filter((link) => !leadsSomewhere(link)),
        [],
      );
    });
  }

  it('has each page listed in the README', () => {
    const listed = linksOf('README.md').map(({ file }) => file);
    assert.deepEqual(
      MANUAL.filter((page) => !listed.includes(page)),
      [],
    );
  });
});

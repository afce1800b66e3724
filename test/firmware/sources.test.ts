import assert from 'node:assert/strict';
import { cpSync, readFileSync, renameSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { loadProgram } from '../../firmware/load';
import { ProgramIndex } from '../../firmware/program-index';
import { scratchFolder } from '../scratch-folder';
import { debuggee, VARIABLES } from './harness/debuggee';
import { keilProject } from './harness/keil-project';
import { KEIL_SAMPLE, sampleWith } from './harness/keil-sample';

const SUMS = KEIL_SAMPLE.sources['Src/Sums.c'];

/** The sample, with Sums.c recorded under one name and kept under another. */
function withSums(recorded, kept, files = {}) {
  const project = sampleWith((_, main, sums) => (sums.source = recorded));
  return keilProject({
    linker: 'LX51',
    outputs: ['object'],
    project,
    files: { 'Src/Sums.c': null, ...(kept && { [kept]: SUMS }), ...files },
  });
}

const sumsOf = (program) => program.files.find(({ name }) => /sums/i.test(name)).path;

describe('finding sources', () => {
  const places = {
    "another computer's drive": ['D:\\Work\\Lamp\\Src\\Sums.c', 'Src/Sums.c'],
    'a network share': ['\\\\server\\share\\Src\\Sums.c', 'Src/Sums.c'],
    'a path in capitals': ['.\\MY SOURCES\\SUMS.C', 'My Sources/sums.c'],
    'a name with an accent in Windows-1252': ['Src\\Sums é.c', 'Src/Sums é.c'],
    'a name with an accent as macOS spells it': ['Src\\Sums é.c', 'Src/Sums e\u0301.c'],
    'a name in GBK': ['Src\\Sums\xc7\xf3\xba\xcd.c', 'Src/Sums求和.c'],
    'a name alone, in a folder further down': ['SUMS.C', 'lib/maths/Sums.c'],
  };
  for (const [title, [recorded, kept]] of Object.entries(places)) {
    it(`finds ${title}`, () => {
      const project = withSums(recorded, kept);
      const program = loadProgram(project.object);
      assert.deepEqual([sumsOf(program), program.warnings], [project.pathOf(kept), []]);
    });
  }

  it('tells two sources of one name apart by their folders', () => {
    const project = withSums('C:\\Lamp\\new\\Sums.c', 'new/Sums.c', { 'Sums.c': SUMS, 'old/Sums.c': SUMS });
    assert.equal(sumsOf(loadProgram(project.object)), project.pathOf('new/Sums.c'));
  });

  it('warns if a name fits several files, and lets sourceRoots decide', () => {
    const project = withSums('Sums.c', 'new/Sums.c', { 'old/Sums.c': SUMS });
    assert.match(loadProgram(project.object).warnings.join(), /does not say which Sums\.c/);
    const program = loadProgram(project.object, { sourceRoots: [project.pathOf('old')] });
    assert.deepEqual([sumsOf(program), program.warnings], [project.pathOf('old/Sums.c'), []]);
  });

  it('warns of a missing source, and finds it through sourceFileMap', () => {
    const { object } = withSums('Z:\\Shared\\maths\\Sums.c');
    const library = scratchFolder({ files: { 'maths/Sums.c': SUMS } });
    assert.match(loadProgram(object).warnings.join(), /Cannot find the source .*Sums\.c.*sourceRoots/);
    assert.equal(
      sumsOf(loadProgram(object, { sourceFileMap: { 'z:/shared': library } })),
      path.join(library, 'maths', 'Sums.c'),
    );
  });

  it('follows a project that was moved after its build', () => {
    const { folder } = keilProject();
    renameSync(folder, `${folder} 2`);
    assert.equal(
      sumsOf(loadProgram(path.join(`${folder} 2`, 'Objects', 'firmware.hex'))),
      path.join(`${folder} 2`, 'Src', 'Sums.c'),
    );
  });

  it('takes the copy in a copied project, though the original that the build names is still there', () => {
    const original = path.join(scratchFolder({ files: { 'Src/Sums.c': SUMS } }), 'Src', 'Sums.c');
    const copy = withSums(original, 'Src/Sums.c');
    assert.equal(sumsOf(loadProgram(copy.object)), copy.pathOf('Src/Sums.c'));
  });

  it('keeps a source outside the project, though the project has another of that name', () => {
    const shared = path.join(scratchFolder({ files: { 'Sums.c': SUMS } }), 'Sums.c');
    assert.equal(sumsOf(loadProgram(withSums(shared, undefined, { 'Sums.c': 'int other;\n' }).object)), shared);
  });
});

describe("an editor's path for a source", () => {
  const project = keilProject();
  const breakAt = (file, line = 7) => new ProgramIndex(loadProgram(project.object)).breakpointFor(file, line);

  it('may have another letter case, backslashes or a symbolic link', () => {
    const source = project.pathOf('Src/Sums.c');
    symlinkSync(project.folder, `${project.folder} link`, 'junction');
    for (const spelling of [
      source.toUpperCase(),
      source.replaceAll('/', '\\'),
      path.join(`${project.folder} link`, 'Src', 'Sums.c'),
    ]) {
      // Line 7 follows the 8 bytes of line 6.
      assert.deepEqual(breakAt(spelling), { verified: true, line: 7, addresses: [project.labels._add + 8] });
    }
  });

  it('gets a reason where no breakpoint can be set', () => {
    cpSync(project.pathOf('Src/Sums.c'), project.pathOf('backup/Sums.c'));
    assert.match(breakAt(project.pathOf('Src/Sums.c'), 15).reason, /no code at or after line 15/);
    assert.match(breakAt(project.pathOf('Src/unused.c')).reason, /has no code from unused\.c/);
    assert.match(breakAt(project.pathOf('backup/Sums.c')).reason, /is taken to be .*Src.Sums\.c/);
  });
});

describe('a source that has changed', () => {
  it('gets a warning if it is newer than the build', () => {
    const { object, pathOf } = keilProject();
    const inAMinute = new Date(Date.now() + 60_000);
    utimesSync(pathOf('Src/Sums.c'), inAMinute, inAMinute);
    assert.deepEqual(loadProgram(object).warnings, [
      'Sums.c is newer than firmware, so lines and variables may not match. Build again.',
    ]);
  });

  it('gets a warning if a function has moved, whatever the dates say', () => {
    const { object } = keilProject({ files: { 'Src/Sums.c': `\n\n\n${SUMS}` } });
    assert.match(loadProgram(object).warnings.join(), /Sums\.c has changed .*add was at line 4 and is now at line 7/);
  });
});

describe('the encoding of a source', () => {
  const commented = (text, comment) => text.replaceAll('\n\n', `\n/* ${comment} */\n`);
  // The second byte of the first GBK character is a backslash, and that of the second an opening brace.
  const encodings = {
    'Windows-1252 with CR LF': (text) =>
      Buffer.from(commented(text, '20 µs, café\x85').replaceAll('\n', '\r\n'), 'latin1'),
    GBK: (text) => Buffer.from(commented(text, '\xb1\x5c\xb1\x7b'), 'latin1'),
    'UTF-16': (text) => Buffer.from(`\ufeff${commented(text, '求和')}`, 'utf16le'),
    'UTF-8 with a byte-order mark': (text) => `\ufeff${text}`,
  };
  for (const [title, encode] of Object.entries(encodings)) {
    it(`may be ${title}, where types come from the source`, () => {
      const folder = scratchFolder({ copyOf: VARIABLES });
      for (const file of ['shapes.c', 'shapes.h'].map((name) => path.join(folder, name))) {
        writeFileSync(file, encode(readFileSync(file, 'utf8')));
      }
      const frame = debuggee(path.join(folder, 'variables.ihx')).runToLine('shapes.c', 16);
      assert.deepEqual(frame.locals(), { shape: '<optimized out>', scale: '2', total: '-500', steps: '{7, 8, 2}' });
    });
  }
});

import assert from 'node:assert/strict';
import path from 'node:path';
import { findUvision, placeMessages } from '../../toolchain/uvision-build';
import { matchProblem } from '../extension/problem-matchers';
import { scratchFolder } from '../scratch-folder';

describe("uVision's build log", () => {
  const project = path.resolve('/lamp/keil/lamp.uvproj');
  const problemsIn = (...log: string[]) =>
    placeMessages(log.join('\r\n'), project).flatMap((line) => matchProblem('lpc91x-uvision', line) ?? []);

  it("names sources from the project's folder", () => {
    assert.deepEqual(
      problemsIn('compiling main.c...', "..\\src (old)\\main.c(12): error C202: 'i': undefined identifier"),
      [
        {
          file: path.resolve('/lamp/src (old)/main.c'),
          line: '12',
          severity: 'error',
          code: 'C202',
          message: "'i': undefined identifier",
        },
      ],
    );
  });

  it("puts each of the linker's messages, with its details, at the project file", () => {
    const problems = problemsIn(
      '*** WARNING L1: UNRESOLVED EXTERNAL SYMBOL',
      '    SYMBOL:  _BEEP',
      '    MODULE:  main.obj (MAIN)',
      '*** ERROR L107: ADDRESS SPACE OVERFLOW',
      '    SPACE:   DATA    ',
      'Program Size: data=140.0 xdata=0 code=132',
    );
    assert.deepEqual(
      problems.map(({ file, severity, message }) => [file, severity, message.trim()]),
      [
        [project, 'warning', 'UNRESOLVED EXTERNAL SYMBOL; SYMBOL: _BEEP; MODULE: main.obj (MAIN)'],
        [project, 'error', 'ADDRESS SPACE OVERFLOW; SPACE: DATA'],
      ],
    );
  });
});

describe('finding uVision', () => {
  it("takes Keil's folder, its UV4 folder or the program itself", () => {
    const home = scratchFolder({ files: { 'UV4/UV4': '', 'UV4/UV4.exe': '' } });
    const folder = path.join(home, 'UV4');
    for (const hint of [home, folder, path.join(folder, 'UV4.exe')]) assert.equal(findUvision(hint), folder);
  });

  it('names the setting that mends a miss', () => {
    assert.throws(() => findUvision(scratchFolder({})), /uVision was not found at .*lpc91x\.keilPath/);
  });
});

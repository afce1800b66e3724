import assert from 'node:assert/strict';
import path from 'node:path';
import { programsAmong, programsFor } from '../../extension/debug/builds';
import { scratchFolder } from '../scratch-folder';

/** The programs that F5 considers while `active` is in the editor. */
function candidates(files: Record<string, string>, active: string) {
  const folder = scratchFolder({ files });
  const found = Object.keys(files).filter((name) => /\.(ihx|hex|omf|lnp|m51)$/i.test(name));
  const programs = programsAmong(found.map((name) => path.join(folder, name)));
  return programsFor(path.join(folder, active), programs).map((it) => path.relative(folder, it).replaceAll('\\', '/'));
}

const KEIL_OBJECT = '\x70\x10\x00\xffC51 MAIN.C';

describe('finding the build for a file', () => {
  it("counts SDCC's .ihx, .omf and packed .hex as one build", () => {
    assert.deepEqual(candidates({ 'a.omf': '', 'a.hex': '', 'a.ihx': '' }, 'a.c'), ['a.ihx']);
  });

  it("prefers uVision's object file, and finds it when no HEX file was made", () => {
    const files = { 'Objects/fw': KEIL_OBJECT, 'Objects/fw.lnp': '', 'Listings/fw.m51': '' };
    assert.deepEqual(candidates(files, 'main.c'), ['Objects/fw']);
    assert.deepEqual(candidates({ ...files, 'Objects/fw.hex': '' }, 'main.c'), ['Objects/fw']);
  });

  it('does not take a folder or a script of the same name for that object file', () => {
    assert.deepEqual(candidates({ 'a/x.c': '', 'a.hex': '', b: '#!/bin/sh', 'b.hex': '' }, 'x.c'), ['a.hex', 'b.hex']);
  });

  it('takes the nearest build', () => {
    assert.deepEqual(candidates({ 'one/build/a.ihx': '', 'two/build/a.ihx': '' }, 'two/src/main.c'), [
      'two/build/a.ihx',
    ]);
  });

  it('takes, of equally near builds, the one whose debug information names the file', () => {
    const files = { 'a.ihx': '', 'a.cdb': 'L:C$pump.c$3$0$0:62', fw: KEIL_OBJECT, 'fw.lnp': '' };
    assert.deepEqual(candidates(files, 'pump.c'), ['a.ihx']);
    assert.deepEqual(candidates(files, 'main.c'), ['fw']);
  });

  it('takes the HEX file that is itself in the editor', () => {
    assert.deepEqual(candidates({ 'a.hex': '', 'b.hex': '' }, 'b.hex'), ['b.hex']);
  });
});

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { partNamed } from '../../chip/parts';
import { readBuildDefinition } from '../../extension/build/definition';
import { projectFiles } from '../../extension/project/templates';
import { writeNewFiles } from '../../extension/project/write-new-files';
import { scratchFolder } from '../scratch-folder';

describe('a new project', () => {
  const files = projectFiles(partNamed('916'), 'c');

  it('launches what its task builds, on the chosen part', () => {
    const [task] = JSON.parse(files['.vscode/tasks.json']).tasks;
    const [launch] = JSON.parse(files['.vscode/launch.json']).configurations;
    assert.equal(launch.preLaunchTask, task.label);
    assert.equal(launch.program, `\${workspaceFolder}/${readBuildDefinition(task).output}`);
    assert.equal(launch.device, 'P89LPC916');
    assert.match(files['main.c'], /#include "p89lpc916.h"/);
    assert.match(files['p89lpc916.h'], /SPCTL/);
  });

  it('writes nothing at all into a folder that has one of its files', () => {
    const folder = scratchFolder({ files: { '.vscode/launch.json': 'mine' } });
    assert.throws(() => writeNewFiles(folder, files), /already has \.vscode\/launch\.json\. Nothing was written/);
    assert.deepEqual(readdirSync(folder), ['.vscode']);
    assert.equal(readFileSync(path.join(folder, '.vscode/launch.json'), 'utf8'), 'mine');
  });

  it('names the folder that cannot be written to', () => {
    const file = path.join(scratchFolder({ files: { notes: '' } }), 'notes');
    assert.throws(() => writeNewFiles(file, files), /Cannot write to .*notes/);
  });
});

describe('a build task', () => {
  it('names a key of the wrong type, with an example', () => {
    assert.throws(() => readBuildDefinition({ sources: 'main.c' }), /tasks\.json: "sources" must be a list.*\["\*\.c"/);
    assert.throws(() => readBuildDefinition({ output: 7 }), /"output" must be a string/);
  });
});

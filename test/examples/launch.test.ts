import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import { Editor } from '../debug-adapter/harness/editor';

const EXAMPLES = path.resolve('examples');
const text = readFileSync(path.join(EXAMPLES, '.vscode/launch.json'), 'utf8');
const { configurations } = parse(text.replaceAll('${workspaceFolder}', EXAMPLES.replaceAll('\\', '/')));

describe("the examples' launch configurations", () => {
  for (const file of readdirSync(EXAMPLES, { recursive: true }).filter((file) => file.endsWith('.board.yaml'))) {
    it(`start the firmware with ${path.basename(file)}`, async () => {
      const settings = configurations.find(({ board }) => board && path.relative(EXAMPLES, board) === file);
      const editor = await Editor.load(settings, settings);
      await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'main' }] });
      await editor.start();
      assert.match((await editor.frames())[0].name, /^main\b/);
    });
  }
});

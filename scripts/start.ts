// Opens the examples in desktop VS Code with the extension loaded. Without one, shows the debugger in the terminal.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { InputError } from '../support/input-error';
import { findExecutable, searchPath } from '../toolchain/find-executable';
import { demonstrate } from './demonstration';
import { HAS_DESKTOP } from './has-desktop';
import { runScript } from './run-script';

const MAC_FOLDER = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin';

function findDesktopEditor(): string | undefined {
  if (!HAS_DESKTOP) return undefined;
  // In a remote window, `code` only forwards files to that window and cannot load an extension.
  const folders = [...searchPath(), MAC_FOLDER].filter((folder) => path.basename(folder) !== 'remote-cli');
  return ['code', 'code-insiders', 'codium'].map((name) => findExecutable(name, folders)).find(Boolean);
}

function open(editor: string): void {
  const args = [
    `--extensionDevelopmentPath=${path.resolve()}`,
    path.resolve('examples'),
    path.resolve('examples/blink/main.c'),
  ];
  // On Windows the command is a batch file, which only a shell can run.
  const { status } = editor.endsWith('.cmd')
    ? spawnSync([editor, ...args].map((word) => `"${word}"`).join(' '), { stdio: 'inherit', shell: true })
    : spawnSync(editor, args, { stdio: 'inherit' });
  if (status !== 0) throw new InputError(`${editor} did not start. "npm start -- --terminal" needs no editor.`);
  console.log('VS Code is opening the examples. Set a breakpoint in blink/main.c and press F5.');
}

runScript(async () => {
  const editor = process.argv.includes('--terminal') ? undefined : findDesktopEditor();
  if (editor) return open(editor);
  await demonstrate();
  console.log(`
To do the same with F5, install VS Code from https://code.visualstudio.com and run "npm start" again.
On Linux without a desktop, "npm run workbench" serves VS Code to a browser.`);
});

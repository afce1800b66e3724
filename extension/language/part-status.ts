import * as vscode from 'vscode';
import type { DocumentPart } from '../../protocol/language-server';
import { registerCommand } from '../commands';
import { LPC91X, SELECT_DEVICE } from '../names';
import { partItems } from '../part-items';
import { AUTO, setting } from '../settings';
import type { LanguageServer } from './server';

/** Long enough for the server to hear of a change first, and for typing not to cause a request for each key. */
const SETTLE_MS = 400;

const REASONS: Record<DocumentPart['source'], string> = {
  setting: 'The setting lpc91x.device names this part.',
  header: 'The included header is for this part.',
  launch: 'The launch configuration names this part.',
  project: 'The Keil project, or a header in this folder, is for this part.',
  comment: 'A comment at the top of the file names this part.',
  default: 'Nothing names a part, so this is the default.',
};

async function selectDevice(): Promise<void> {
  const automatic = { label: 'Automatic', description: 'from the included header, else the launch configuration' };
  const current = setting('device') ?? automatic.label;
  const items = [automatic, ...partItems()].map((item) => ({
    ...item,
    iconPath: new vscode.ThemeIcon(item.label === current ? 'check' : 'blank'),
  }));
  const choice = await vscode.window.showQuickPick(items, { placeHolder: 'Which part is this project for?' });
  if (!choice) return;
  const device = choice.label === automatic.label ? AUTO : choice.label;
  const forUser = vscode.workspace.workspaceFolders === undefined;
  await vscode.workspace.getConfiguration(LPC91X).update('device', device, forUser);
}

/** The status bar names the part of the file in the editor, and nothing for other projects' files. */
export function registerPartStatus(context: vscode.ExtensionContext, server: LanguageServer): void {
  const item = vscode.window.createStatusBarItem('lpc91x.device', vscode.StatusBarAlignment.Right, 99);
  item.name = 'LPC91x Part';
  item.command = SELECT_DEVICE;

  async function update(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const found = editor && (await server.partOf(editor.document));
    if (editor !== vscode.window.activeTextEditor) return;
    if (!found) return item.hide();
    item.text = `$(chip) ${found.part}`;
    item.tooltip = `${REASONS[found.source]} Click to choose another.`;
    item.show();
  }

  let timer: NodeJS.Timeout | undefined;
  const updateSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => void update(), SETTLE_MS);
  };
  registerCommand(context, SELECT_DEVICE, selectDevice);
  context.subscriptions.push(
    item,
    { dispose: () => clearTimeout(timer) },
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidOpenTextDocument(updateSoon),
    vscode.workspace.onDidChangeTextDocument(updateSoon),
    vscode.workspace.onDidChangeConfiguration(updateSoon),
    server.onDidChangeProjectFiles(updateSoon),
  );
  void update();
}

import path from 'node:path';
import * as vscode from 'vscode';
import { formatDuration } from '../../support/format';
import { plainText, registerCommand } from '../commands';
import type { LiveSession } from './live-session';
import { hostWebview } from './webview-host';

const VIEW = 'lpc91x.analyser';

async function exportVcd(live: LiveSession): Promise<void> {
  const { configuration } = live.requireSession();
  const { dir, name } = path.parse(String(configuration.program ?? configuration.scenario));
  const file = await vscode.window.showSaveDialog({
    title: 'Export Waveforms',
    defaultUri: vscode.Uri.file(path.join(dir, `${name}.vcd`)),
    filters: { 'Value Change Dump': ['vcd'] },
  });
  if (!file) return;
  const { from } = await live.ask('lpc91x/exportVcd', { path: file.fsPath });
  const start = from === 0 ? '' : ` It begins at ${formatDuration(from)}, as older edges are no longer kept.`;
  void vscode.window.showInformationMessage(plainText(`Wrote ${vscode.workspace.asRelativePath(file)}.${start}`));
}

/** Returns a way to tell whether the analyser is on the screen. */
export function registerAnalyser(context: vscode.ExtensionContext, live: LiveSession): () => boolean {
  let shown: vscode.WebviewView | undefined;
  const provider: vscode.WebviewViewProvider = {
    resolveWebviewView(view) {
      shown = view;
      view.onDidDispose(() => (shown = undefined));
      hostWebview(context, live, view, 'analyser');
    },
  };
  registerCommand(context, 'lpc91x.showLogicAnalyser', () => vscode.commands.executeCommand(`${VIEW}.focus`));
  registerCommand(context, 'lpc91x.exportVcd', () => exportVcd(live));
  context.subscriptions.push(
    // It keeps its zoom and cursors while another tab of the panel is in front.
    vscode.window.registerWebviewViewProvider(VIEW, provider, { webviewOptions: { retainContextWhenHidden: true } }),
  );
  return () => shown?.visible === true;
}

import * as vscode from 'vscode';
import { registerCommand } from '../commands';
import { LPC91X } from '../names';
import { opensByItself } from '../settings';
import type { LiveSession } from './live-session';
import { hostWebview } from './webview-host';

export function registerBoardPanel(context: vscode.ExtensionContext, live: LiveSession): void {
  let panel: vscode.WebviewPanel | undefined;

  function show(preserveFocus: boolean): void {
    if (panel) return panel.reveal(undefined, preserveFocus);
    // Beside the source, or beside the place where the first stop will open it.
    const viewColumn = vscode.window.activeTextEditor ? vscode.ViewColumn.Beside : vscode.ViewColumn.Two;
    panel = vscode.window.createWebviewPanel('lpc91x.board', 'Board', { viewColumn, preserveFocus });
    panel.iconPath = vscode.Uri.joinPath(context.extensionUri, 'media', 'icon.png');
    panel.onDidDispose(() => (panel = undefined));
    hostWebview(context, live, panel, 'board');
  }

  registerCommand(context, 'lpc91x.showBoard', () => show(false));
  context.subscriptions.push(
    { dispose: () => void panel?.dispose() },
    vscode.debug.onDidStartDebugSession((session) => {
      if (session.type === LPC91X && opensByItself('board', session) && !panel?.visible) show(true);
    }),
  );
}

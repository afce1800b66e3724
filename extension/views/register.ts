import * as vscode from 'vscode';
import { registerAnalyser } from './analyser-view';
import { registerBoardFileCommands } from './board-file';
import { registerBoardPanel } from './board-panel';
import { LiveSession } from './live-session';
import { registerLiveTree } from './live-tree';
import { registerSerialTerminal } from './serial-commands';
import { registerStatusBar } from './status-bar';

export function registerViews(context: vscode.ExtensionContext): void {
  const live = new LiveSession();
  context.subscriptions.push(live);
  registerStatusBar(context, live);
  registerLiveTree(context, live);
  registerBoardPanel(context, live);
  registerBoardFileCommands(context, live);
  const isAnalyserVisible = registerAnalyser(context, live);
  registerSerialTerminal(context, live, () => !isAnalyserVisible());
  // The analyser's tab stays out of other projects, and then stays put between runs.
  const firstRun = live.onDidChange(() => {
    firstRun.dispose();
    void vscode.commands.executeCommand('setContext', 'lpc91x.hasRun', true);
  });
}

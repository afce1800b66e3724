import * as vscode from 'vscode';
import { LPC91X } from './names';
import { setting } from './settings';

export function savedLaunches(folder: vscode.WorkspaceFolder | undefined): vscode.DebugConfiguration[] {
  const launches: unknown = vscode.workspace.getConfiguration('launch', folder).get('configurations');
  if (!Array.isArray(launches)) return [];
  return (launches as (vscode.DebugConfiguration | null)[]).flatMap((launch) =>
    launch?.type === LPC91X ? [launch] : [],
  );
}

/** Whether the workspace's own settings or launch configurations say that this file is for one of our parts. */
export function isInOurProject(file: vscode.Uri): boolean {
  const chosenHere = vscode.workspace.getConfiguration(LPC91X).inspect('device')?.workspaceValue && setting('device');
  return Boolean(chosenHere) || savedLaunches(vscode.workspace.getWorkspaceFolder(file)).length > 0;
}

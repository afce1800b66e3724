import * as vscode from 'vscode';
import { LPC91X } from './names';

export const AUTO = 'auto';

export type Setting = 'device' | 'clock' | 'compiler' | 'sdccPath';

/** Undefined where the user leaves the choice to us. */
export function setting(name: Setting): string | undefined {
  const value = vscode.workspace.getConfiguration(LPC91X).get<string | number | null>(name);
  return value && value !== AUTO ? String(value) : undefined;
}

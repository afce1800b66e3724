import * as vscode from 'vscode';
import { registerCommand } from './commands';

/** The package carries docs/, and the preview follows the links between its pages. */
export function registerManual(context: vscode.ExtensionContext): void {
  const firstPage = vscode.Uri.joinPath(context.extensionUri, 'docs/getting-started.md');
  registerCommand(context, 'lpc91x.openManual', () =>
    vscode.commands.executeCommand('markdown.showPreview', firstPage),
  );
}

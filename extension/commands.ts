import * as vscode from 'vscode';
import { InputError } from '../support/input-error';

/** Registers a command. An `InputError` from it is shown to the user as it is. */
export function registerCommand<Args extends unknown[]>(
  context: vscode.ExtensionContext,
  id: string,
  run: (...args: Args) => unknown,
): void {
  context.subscriptions.push(
    vscode.commands.registerCommand(id, async (...args: Args) => {
      try {
        return await run(...args);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        void vscode.window.showErrorMessage(plainText(error.message));
      }
    }),
  );
}

/** Notifications turn `[label](command:…)` into a link, and a file's name could be one. */
export function plainText(message: string): string {
  return message.replaceAll('](', ']\u200b(');
}

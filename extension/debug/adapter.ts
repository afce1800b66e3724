import * as vscode from 'vscode';
import { cliProcess } from '../cli-process';
import { LPC91X } from '../names';

export function registerDebugAdapter(context: vscode.ExtensionContext): void {
  const { command, args, env } = cliProcess(context, 'dap');
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory(LPC91X, {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(command, args, { env }),
    }),
  );
}

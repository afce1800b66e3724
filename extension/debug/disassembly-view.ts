import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { LPC91X } from '../names';

async function hasNoSource({ session, threadId }: vscode.DebugStackFrame): Promise<boolean> {
  try {
    const stack = (await session.customRequest('stackTrace', { threadId })) as DebugProtocol.StackTraceResponse['body'];
    return !stack.stackFrames.some(({ source }) => source);
  } catch {
    // The firmware is running again.
    return false;
  }
}

/** At a stop with no source anywhere on the stack, as with a HEX file alone, the editor would show nothing. */
export function registerDisassemblyView(context: vscode.ExtensionContext): void {
  const opened = new WeakSet<vscode.DebugSession>();
  context.subscriptions.push(
    vscode.debug.onDidChangeActiveStackItem(async (item) => {
      if (!(item instanceof vscode.DebugStackFrame) || item.session.type !== LPC91X || opened.has(item.session)) return;
      if (!(await hasNoSource(item))) return;
      opened.add(item.session);
      await vscode.commands.executeCommand('debug.action.openDisassemblyView');
    }),
  );
}

import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { LPC91X } from '../names';

/** At the first stop with no source anywhere on the stack, as with a HEX file alone, the editor would show nothing. */
export function registerDisassemblyView(context: vscode.ExtensionContext): void {
  const opened = new WeakSet<vscode.DebugSession>();
  context.subscriptions.push(
    vscode.debug.onDidChangeActiveStackItem(async (item) => {
      if (!(item instanceof vscode.DebugStackFrame) || item.session.type !== LPC91X || opened.has(item.session)) return;
      const { session, threadId } = item;
      const stack = (await session.customRequest('stackTrace', { threadId }).then(undefined, () => undefined)) as
        DebugProtocol.StackTraceResponse['body'] | undefined;
      if (!stack || opened.has(session) || stack.stackFrames.some(({ source }) => source)) return;
      opened.add(session);
      await vscode.commands.executeCommand('debug.action.openDisassemblyView');
    }),
  );
}

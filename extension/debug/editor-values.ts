import * as vscode from 'vscode';
import { SOURCE_DOCUMENTS, type LanguageServer } from '../language/server';
import { hoverProvider } from './hovers';
import { inlineValuesProvider } from './inline-values';
import { activeSession } from './session';

/** Hovers and inline values. VS Code would use them with every debugger, so they exist only during our sessions. */
export function registerEditorValues(context: vscode.ExtensionContext, server: LanguageServer): void {
  let providers: vscode.Disposable[] = [];
  const dispose = () => providers.splice(0).forEach((provider) => void provider.dispose());
  const follow = () => {
    dispose();
    const session = activeSession();
    if (!session) return;
    const hovers = hoverProvider(session, server);
    providers = [
      vscode.languages.registerHoverProvider(SOURCE_DOCUMENTS, hovers),
      vscode.languages.registerEvaluatableExpressionProvider(SOURCE_DOCUMENTS, hovers),
      vscode.languages.registerInlineValuesProvider(SOURCE_DOCUMENTS, inlineValuesProvider(session, server)),
    ];
  };
  context.subscriptions.push(vscode.debug.onDidChangeActiveDebugSession(follow), { dispose });
}

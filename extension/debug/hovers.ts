import * as vscode from 'vscode';
import { findBits, findRegister } from '../../chip/lookup';
import { partNamed } from '../../chip/parts';
import type { LanguageServer } from '../language/server';
import { codeLines, expressionAt } from './expressions';
import { describeLiveValue } from './live-value';
import { evaluate } from './session';

/** Registers get the manual's hover with their live value on top. Everything else gets the debugger's hover. */
export function hoverProvider(
  session: vscode.DebugSession,
  server: LanguageServer,
): vscode.HoverProvider & vscode.EvaluatableExpressionProvider {
  const referenceAt = async (document: vscode.TextDocument, position: vscode.Position) =>
    (await server.registersIn(document, new vscode.Range(position, position))).at(0);

  return {
    async provideHover(document, position) {
      const [reference, found] = await Promise.all([referenceAt(document, position), server.partOf(document)]);
      if (!reference || !found) return undefined;
      const part = partNamed(found.part);
      const register = findRegister(part, reference.register);
      const value = parseInt((await evaluate(session, `${reference.register},d`))?.result ?? '');
      if (!register || Number.isNaN(value)) return undefined;
      const bits = reference.bits === undefined ? undefined : findBits(part, reference.bits);
      return new vscode.Hover(new vscode.MarkdownString(describeLiveValue(register, value, bits?.field)));
    },

    // Where there is nothing to evaluate, VS Code falls back on the editor's hover.
    async provideEvaluatableExpression(document, position) {
      if (await referenceAt(document, position)) return undefined;
      const { line, character } = position;
      const found = expressionAt(codeLines(document.getText(), document.languageId)[line], character);
      return (
        found && new vscode.EvaluatableExpression(new vscode.Range(line, found.start, line, found.end), found.text)
      );
    },
  };
}

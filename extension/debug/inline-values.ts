import * as vscode from 'vscode';
import type { LanguageServer } from '../language/server';
import { codeLines, expressionsUpTo } from './expressions';
import { evaluate } from './session';

export function inlineValuesProvider(
  session: vscode.DebugSession,
  server: LanguageServer,
): vscode.InlineValuesProvider {
  return {
    async provideInlineValues(document, _visible, { frameId, stoppedLocation }) {
      const stopped = stoppedLocation.end.line;
      const expressions = expressionsUpTo(codeLines(document.getText(), document.languageId), stopped);
      if (expressions.length === 0) return [];
      const registers = await server.registersIn(document, new vscode.Range(expressions[0].line, 0, stopped + 1, 0));
      const values = expressions.map(async ({ text, line, start, end }) => {
        // The debugger cannot know a name that a #define or an EQU gives to a register.
        const alias = registers.find(({ range }) => range.start.line === line && range.start.character === start);
        if (alias?.isMask) return [];
        const value =
          (await evaluate(session, text, frameId)) ??
          (alias && (await evaluate(session, alias.bits ?? alias.register, frameId)));
        return value
          ? new vscode.InlineValueText(new vscode.Range(line, start, line, end), `${text} = ${value.result}`)
          : [];
      });
      return (await Promise.all(values)).flat();
    },
  };
}

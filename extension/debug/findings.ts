import * as vscode from 'vscode';
import { FINDINGS_EVENT, type FindingsEventBody } from '../../protocol/debugger';
import { LPC91X } from '../names';

type Finding = FindingsEventBody['findings'][number];

function diagnosticFor({ check, message, count, line = 1 }: Finding): vscode.Diagnostic {
  const range = new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);
  const text = count > 1 ? `${message} (${count.toLocaleString('en')} times)` : message;
  return Object.assign(new vscode.Diagnostic(range, text, vscode.DiagnosticSeverity.Warning), {
    source: LPC91X,
    code: check,
  });
}

/** A run's findings stay in the Problems panel after it ends, to be worked through, until the next run begins. */
export function registerFindings(context: vscode.ExtensionContext): void {
  const problems = vscode.languages.createDiagnosticCollection('lpc91x checks');
  context.subscriptions.push(
    problems,
    vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
      if (session.type !== LPC91X || event !== FINDINGS_EVENT) return;
      const { program } = session.configuration as { program?: string };
      problems.clear();
      problems.set(
        (body as FindingsEventBody).findings.flatMap((finding) => {
          const file = finding.path ?? program;
          return file === undefined ? [] : [[vscode.Uri.file(file), [diagnosticFor(finding)]] as const];
        }),
      );
    }),
  );
}

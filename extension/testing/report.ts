import * as vscode from 'vscode';
import type { SourcePlace, StepFailure, TestResult } from '../../protocol/scenario';
import { detailsOf, simulatedTimeOf } from '../../protocol/scenario-text';
import { printable } from '../../support/format';
import { textOfBytes } from '../../support/serial-text';

const positionOf = (line = 1) => new vscode.Position(line - 1, 0);
const locationOf = (path: string, line?: number) => new vscode.Location(vscode.Uri.file(path), positionOf(line));

function failureMessage(result: TestResult, { expected, actual, line, cpu, stack }: StepFailure): vscode.TestMessage {
  const text = `Expected ${expected}; actual: ${actual}\n\nTime: ${simulatedTimeOf(result)}\nCPU: ${cpu}`;
  const frameOf = ({ name, path, line }: SourcePlace & { name: string }) =>
    new vscode.TestMessageStackFrame(name, path === undefined ? undefined : vscode.Uri.file(path), positionOf(line));
  const message = new vscode.TestMessage(text);
  message.location = locationOf(result.file, line);
  message.stackTrace = stack.map(frameOf);
  return message;
}

/** The Test Results view is a terminal. */
export function appendText(run: vscode.TestRun, text: string, item?: vscode.TestItem): void {
  run.appendOutput(`${printable(text.replaceAll('\r\n', '\n'))}\n`.replaceAll('\n', '\r\n'), undefined, item);
}

export function reportResult(run: vscode.TestRun, item: vscode.TestItem, result: TestResult): void {
  const { failure, error, uart, hostSeconds, status } = result;
  const milliseconds = hostSeconds * 1000;
  const heading = `${item.label}: ${status}${error ? '' : ` at ${simulatedTimeOf(result)} of simulated time`}`;
  const sent = uart === '' ? [] : [`The UART sent:\n${textOfBytes(uart)}`];
  appendText(run, [heading, ...detailsOf(result), ...sent].join('\n'), item);
  if (error) {
    const message = new vscode.TestMessage(error.message);
    message.location = locationOf(error.file, error.line);
    run.errored(item, message);
  } else if (failure) {
    run.failed(item, failureMessage(result, failure), milliseconds);
  } else {
    run.passed(item, milliseconds);
  }
}

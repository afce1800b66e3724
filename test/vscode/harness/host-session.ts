import assert from 'node:assert/strict';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { positionOf } from '../../source-marks';
import { eventually } from './eventually';

/** The copy of examples/ that the extension-host tests run in. */
export const workspaceFolder = vscode.workspace.workspaceFolders![0];

export const fileUri = (name: string) => vscode.Uri.joinPath(workspaceFolder.uri, name);

export async function writeFiles(files: Record<string, string>) {
  for (const [name, text] of Object.entries(files))
    await vscode.workspace.fs.writeFile(fileUri(name), Buffer.from(text));
}

/** Where a piece of text first stands in a file. */
export function locationOf(name: string, text: string) {
  const { line, column } = positionOf(fileUri(name).fsPath, text);
  return new vscode.Location(fileUri(name), new vscode.Position(line, column));
}

/** Runs a task of ours, and gives its exit status. */
export async function runTask(name: string) {
  const task = await eventually(async () => {
    const task = (await vscode.tasks.fetchTasks({ type: 'lpc91x' })).find((task) => task.name === name);
    assert.ok(task, `There is no task "${name}".`);
    return task;
  });
  const ended = new Promise((resolve) => vscode.tasks.onDidEndTaskProcess(({ exitCode }) => resolve(exitCode)));
  await vscode.tasks.executeTask(task);
  return ended;
}

/** A file's rows of the Problems panel from one source, each as line, severity and message. */
export const problemsOf = (name: string, from: string) =>
  vscode.languages
    .getDiagnostics(fileUri(name))
    .filter(({ source }) => source === from)
    .map(({ range, severity, message }) => `${range.start.line + 1} ${vscode.DiagnosticSeverity[severity]} ${message}`);

/** A debug session that VS Code itself runs, with a record of the adapter's events. */
export class HostSession {
  session!: vscode.DebugSession;
  readonly events: DebugProtocol.Event[] = [];
  private stopsSeen = 0;

  /** `launch` is a name from launch.json, or a configuration's settings. */
  static async start(launch: string | Record<string, unknown>, ...breakpoints: vscode.Location[]) {
    const host = new HostSession();
    const tracking = vscode.debug.registerDebugAdapterTrackerFactory('lpc91x', {
      createDebugAdapterTracker(session) {
        host.session = session;
        return { onDidSendMessage: (message) => message.type === 'event' && host.events.push(message) };
      },
    });
    vscode.debug.addBreakpoints(breakpoints.map((location) => new vscode.SourceBreakpoint(location)));
    const configuration =
      typeof launch === 'string' ? launch : { type: 'lpc91x', request: 'launch', name: 'Test', ...launch };
    try {
      assert.ok(await vscode.debug.startDebugging(workspaceFolder, configuration), 'The session did not start.');
    } finally {
      tracking.dispose();
    }
    return host;
  }

  /** For `afterEach`. */
  static async stopAll(this: void) {
    vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
    await vscode.debug.stopDebugging();
    await eventually(() => assert.equal(vscode.debug.activeDebugSession, undefined));
  }

  /** Waits for the next stop, and gives its top frame. */
  async nextStop(): Promise<DebugProtocol.StackFrame> {
    const { threadId } = await eventually(() => {
      const stop = this.events.filter(({ event }) => event === 'stopped').at(this.stopsSeen);
      assert.ok(stop, 'The firmware did not stop.');
      return stop.body;
    });
    this.stopsSeen++;
    await eventually(() => assert.ok(vscode.debug.activeStackItem instanceof vscode.DebugStackFrame));
    return (await this.session.customRequest('stackTrace', { threadId })).stackFrames[0];
  }

  /** What the UART has sent. */
  get uart() {
    const sent = this.events.filter(({ event, body }) => event === 'output' && body.category === 'stdout');
    return sent.map(({ body }) => body.output).join('');
  }

  evaluate(expression: string): Thenable<DebugProtocol.EvaluateResponse['body']> {
    return this.session.customRequest('evaluate', { expression, context: 'watch' });
  }

  /**
   * The file that "View Binary Data" opens in the hex editor. Reading and writing it with `vscode.workspace.fs`
   * makes VS Code send the same requests, without that extension.
   */
  memoryFile(memoryReference: string, range?: readonly [from: number, to: number]) {
    return vscode.Uri.from({
      scheme: 'vscode-debug-memory',
      authority: this.session.id,
      path: `/${encodeURIComponent(memoryReference)}/memory.bin`,
      query: range && `?range=${range.join(':')}`,
    });
  }
}

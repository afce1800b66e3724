import * as vscode from 'vscode';
import { CHANGED_EVENT, type AnswerOf, type ArgumentsOf, type Status, type ViewRequest } from '../../protocol/views';
import { InputError, messageOf } from '../../support/input-error';
import { paced } from '../../support/paced';
import { LPC91X } from '../names';

const FRAME_MS = 40;

/** The debug session that the views show: the one of ours that the user last looked at. */
export class LiveSession implements vscode.Disposable {
  session: vscode.DebugSession | undefined;
  /** Undefined without a session. Its `timeline` also changes with the session. */
  status: Status | undefined;
  private readonly changed = new vscode.EventEmitter<Status | undefined>();
  readonly onDidChange = this.changed.event;
  private readonly launched = new Set<vscode.DebugSession>();
  private readonly subscriptions: vscode.Disposable[];
  private timeline = { key: '', number: 0 };
  private readonly refresh = paced(FRAME_MS, () => this.readStatus());

  constructor() {
    const { debug } = vscode;
    this.subscriptions = [
      debug.onDidStartDebugSession((session) => {
        if (session.type === LPC91X) this.launched.add(session);
        this.follow(session);
      }),
      debug.onDidChangeActiveDebugSession((session) => this.follow(session)),
      debug.onDidTerminateDebugSession((session) => {
        this.launched.delete(session);
        if (session !== this.session) return;
        this.session = this.status = undefined;
        this.changed.fire(undefined);
        this.follow([...this.launched].at(-1));
      }),
      debug.onDidReceiveDebugSessionCustomEvent(({ session, event }) => {
        if (session === this.session && event === CHANGED_EVENT) this.refresh();
      }),
    ];
  }

  /** A refusal is an `InputError` with the adapter's reason. */
  async ask<Request extends ViewRequest>(request: Request, args: ArgumentsOf<Request>): Promise<AnswerOf<Request>> {
    try {
      return (await this.requireSession().customRequest(request, args)) as AnswerOf<Request>;
    } catch (error) {
      throw new InputError(messageOf(error));
    }
  }

  requireSession(): vscode.DebugSession {
    if (this.session) return this.session;
    throw new InputError('No firmware is running. Press F5 to start it.');
  }

  dispose(): void {
    for (const subscription of [...this.subscriptions, this.changed]) subscription.dispose();
  }

  private follow(session: vscode.DebugSession | undefined): void {
    if (!session || !this.launched.has(session) || session === this.session) return;
    this.session = session;
    this.refresh();
  }

  private async readStatus(): Promise<void> {
    const { session } = this;
    const status = await this.ask('lpc91x/status', {});
    // On its way through history, the machine shows moments that nobody asked for.
    if (session !== this.session || status.state === 'travelling') return;
    const key = `${session?.id} ${status.timeline}`;
    if (key !== this.timeline.key) this.timeline = { key, number: this.timeline.number + 1 };
    this.status = { ...status, timeline: this.timeline.number };
    this.changed.fire(this.status);
  }
}

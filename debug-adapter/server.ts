import { Event, Response } from '@vscode/debugadapter/lib/messages';
import { ProtocolServer } from '@vscode/debugadapter/lib/protocol';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError, messageOf } from '../support/input-error';
import { Client } from './client';
import { breakpointRequests } from './requests/breakpoints';
import type { Handler } from './requests/handler';
import { lifecycleRequests } from './requests/lifecycle';
import { memoryRequests } from './requests/memory';
import { profileRequests } from './requests/profile';
import { runControlRequests } from './requests/run-control';
import { stackRequests } from './requests/stack';
import { variableRequests } from './requests/variables';
import { Session } from './session';
import { viewRequests } from './views/requests';

const FEATURES = [
  lifecycleRequests,
  runControlRequests,
  breakpointRequests,
  stackRequests,
  variableRequests,
  memoryRequests,
  viewRequests,
  profileRequests,
];

/** The editor shows the failure of any other request in place, or should not show it at all. */
const NOTIFIES_FAILURE = ['launch', 'attach', 'restart', 'goto', 'gotoTargets', 'setVariable', 'setExpression'];

enum ErrorId {
  BadInput = 1,
  Internal = 2,
}

/** Answers each request exactly once, in order, and before any stop that it causes. */
export class DebugServer extends ProtocolServer {
  private readonly session = new Session(new Client((event, body) => this.post(new Event(event, body))));
  private readonly handlers = new Map<string, Handler>(
    FEATURES.flatMap((feature) => Object.entries(feature(this.session))),
  );
  private lastAnswer = Promise.resolve();
  private heldEvents: Event[] | undefined;

  /** Resolves when the editor has disconnected or gone away. */
  async serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): Promise<void> {
    this.on('error', ({ body }: DebugProtocol.Event) =>
      this.post(new Event('output', { category: 'stderr', output: `${String(body)}\n` })),
    );
    await new Promise((resolve) => {
      this.once('disconnected', resolve);
      input.once('end', resolve).once('close', resolve);
      // Before the base class's own listener, so that nothing more is written.
      output.once('error', () => {
        this.heldEvents = [];
        resolve(undefined);
      });
      this.start(input, output);
    });
    this.session.closing.abort();
    await this.lastAnswer;
    this.session.unload();
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    if (request.command === 'disconnect') this.session.closing.abort();
    this.lastAnswer = this.lastAnswer.then(() => this.answer(request));
  }

  private async answer(request: DebugProtocol.Request): Promise<void> {
    const { command } = request;
    const response: DebugProtocol.Response = new Response(request);
    const events: Event[] = (this.heldEvents = []);
    try {
      const handle = this.handlers.get(command);
      if (!handle) throw new InputError(`The request ${JSON.stringify(command)} is not supported.`);
      response.body = await handle(request.arguments);
    } catch (error) {
      const expected = error instanceof InputError;
      const text = expected ? error.message : `The debugger has a fault. Please report it: ${messageOf(error)}`;
      // As a variable, text with braces in it is not taken for a template.
      const format = /[{}]/.test(text) ? { format: '{text}', variables: { text } } : { format: text };
      const id = expected ? ErrorId.BadInput : ErrorId.Internal;
      Object.assign(response, {
        success: false,
        message: text,
        body: { error: { id, ...format, showUser: NOTIFIES_FAILURE.includes(command) } },
      });
    }
    this.heldEvents = undefined;
    this.sendResponse(response);
    for (const event of events) this.sendEvent(event);
    if (command === 'disconnect') this.emit('disconnected');
  }

  private post(event: Event): void {
    // VS Code loses the description of a stop that follows `continued` with no response in between.
    if (this.heldEvents && event.event !== 'continued') this.heldEvents.push(event);
    else this.sendEvent(event);
  }
}

import {
  createConnection,
  ErrorCodes,
  Message,
  StreamMessageReader,
  StreamMessageWriter,
  type Connection,
  type ResponseMessage,
} from 'vscode-languageserver/node';

type Phase = 'new' | 'running' | 'shut down';

/** Why a request may not come now, if it may not. */
function objection(phase: Phase, method: string): [code: number, message: string] | undefined {
  if (phase === 'shut down') return [ErrorCodes.InvalidRequest, 'The server has been shut down. Send exit.'];
  if (phase === 'new' && method !== 'initialize') return [ErrorCodes.ServerNotInitialized, 'Send initialize first.'];
  if (phase === 'running' && method === 'initialize') return [ErrorCodes.InvalidRequest, 'Send initialize only once.'];
  return undefined;
}

/** LSP on stdio. Whatever looks like a request gets an answer, and the process ends when the editor has gone. */
export function connectToEditor(): Connection {
  const reader = new StreamMessageReader(process.stdin);
  const writer = new StreamMessageWriter(process.stdout);
  let phase: Phase = 'new';

  function refuse(id: unknown, code: number, message: string): void {
    const known = typeof id === 'number' || typeof id === 'string' ? id : null;
    const response: ResponseMessage = { jsonrpc: '2.0', id: known, error: { code, message } };
    writer.write(response).catch(exit);
  }

  function exit(): never {
    process.exit(phase === 'shut down' ? 0 : 1);
  }

  function admit(message: Message): boolean {
    if (Message.isResponse(message)) return true;
    if (Message.isNotification(message)) return phase === 'running' || message.method === 'exit';
    if (!Message.isRequest(message)) {
      refuse(
        (message as { id?: unknown } | null)?.id,
        ErrorCodes.InvalidRequest,
        'A request needs an id and a method.',
      );
      return false;
    }
    const refusal = objection(phase, message.method);
    if (refusal) refuse(message.id, ...refusal);
    else if (message.method === 'shutdown') phase = 'shut down';
    else if (message.method === 'initialize' && message.params && !Array.isArray(message.params)) phase = 'running';
    return !refusal;
  }

  // The library would queue, and never answer, some of what is refused here.
  const listen = reader.listen.bind(reader);
  reader.listen = (deliver) => listen((message) => void (admit(message) && deliver(message)));
  reader.onError(({ message }) => refuse(null, ErrorCodes.ParseError, `The message cannot be read: ${message}`));
  writer.onError(exit);
  reader.onClose(exit);
  process.stdin.on('end', exit);
  return createConnection(reader, writer);
}

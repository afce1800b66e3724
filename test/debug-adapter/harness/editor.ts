import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { startLpc91x } from '../../command';
import { lineOf } from '../../source-marks';

export { lineOf };

const fixture = (folder, source) => ({
  program: path.resolve(__dirname, '../fixtures', folder, `${folder}.ihx`),
  source: path.resolve(__dirname, '../fixtures', folder, source),
});

export const TOUR = fixture('tour', 'main.c');
export const COUNTER = fixture('counter', 'counter.asm');

const open = new Set();

afterEach(() => {
  for (const editor of open) editor.adapter.kill();
  open.clear();
});

/** Talks to a real `lpc91x dap` process as an editor does. The process ends with the test. */
export class Editor extends DebugClient {
  adapter = startLpc91x(['dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
  /** All that came over the wire, in order. */
  messages = [];

  constructor(source?) {
    super('', '', 'lpc91x');
    this.source = source;
    this.defaultTimeout = 50_000;
    this.connect(this.adapter.stdout, this.adapter.stdin);
    open.add(this);
  }

  /** Loads firmware, such as `TOUR`, at full speed. It has not started: set breakpoints, then call `start`. */
  static async load({ program, source }, settings = {}, features = {}) {
    const editor = new Editor(source);
    editor.capabilities = await editor.ask('initialize', { adapterID: 'lpc91x', ...features });
    await Promise.all([once(editor, 'initialized'), editor.ask('launch', { program, speed: 'max', ...settings })]);
    return editor;
  }

  /** Loads firmware and runs it to a marked line, leaving no breakpoint there. */
  static async at(firmware, mark, settings = {}, features = {}) {
    const editor = await Editor.load(firmware, settings, features);
    await editor.breakAt(mark);
    await editor.start();
    await editor.breakAt();
    return editor;
  }

  dispatch(body) {
    this.messages.push(JSON.parse(body));
    super.dispatch(body);
  }

  /** The body of the response. */
  async ask(command, args = {}) {
    return (await this.send(command, { threadId: 1, ...args })).body;
  }

  /** Sends a request that sets the firmware going, and gives the body of the stop that follows. */
  async go(command, args = {}) {
    const [[{ body }]] = await Promise.all([once(this, 'stopped'), this.ask(command, args)]);
    return body;
  }

  start() {
    return this.go('configurationDone');
  }

  events(name) {
    return this.messages.filter(({ event }) => event === name).map(({ body }) => body);
  }

  output(category) {
    return this.events('output')
      .flatMap((body) => (body.category === category ? body.output : []))
      .join('');
  }

  /** Replaces the source's breakpoints. Each is a mark, or `{ mark, condition, ... }`. */
  async breakAt(...places) {
    const breakpoints = places.map((place) => ({
      ...(place.mark && place),
      line: lineOf(this.source, place.mark ?? place),
    }));
    return (await this.ask('setBreakpoints', { source: { path: this.source }, breakpoints })).breakpoints;
  }

  async watch(name, accessType = 'write', conditions = {}) {
    const { dataId } = await this.ask('dataBreakpointInfo', { name });
    return (await this.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType, ...conditions }] }))
      .breakpoints[0];
  }

  async frames() {
    return (await this.ask('stackTrace')).stackFrames;
  }

  /** The mark of the line that the CPU is on, or else the line's text. */
  async mark() {
    const [{ line, name }] = await this.frames();
    const text = readFileSync(this.source, 'latin1').split('\n')[line - 1] ?? name;
    return /@(\w+)\s*(\*\/)?$/.exec(text)?.[1] ?? text.trim();
  }

  /** What `read` gives after each of these requests. */
  async after(commands, read) {
    const results = [];
    for (const command of commands) {
      await this.go(command);
      results.push(await read());
    }
    return results;
  }

  marksAfter(commands) {
    return this.after(commands, () => this.mark());
  }

  async text(expression, frameId?) {
    return (await this.ask('evaluate', { expression, frameId, context: 'watch' })).result;
  }

  async number(expression, frameId?) {
    return parseFloat(await this.text(expression, frameId));
  }

  async console(expression) {
    return (await this.ask('evaluate', { expression, context: 'repl' })).result;
  }

  async children({ variablesReference }) {
    const { variables } = await this.ask('variables', { variablesReference });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }

  /** A scope of the innermost frame, or what lies under it, as in `row('Peripherals', 'UART', 'SCON')`. */
  async row(scope, ...names) {
    const [{ id }] = await this.frames();
    let row = (await this.ask('scopes', { frameId: id })).scopes.find(({ name }) => name === scope);
    for (const name of names) row = (await this.children(row))[name];
    return row;
  }

  async memory(memoryReference, count) {
    return Buffer.from((await this.ask('readMemory', { memoryReference, count })).data, 'base64');
  }

  /** All of the machine that an editor can see. */
  async state() {
    const values = async (scope) => Object.values(await this.children(await this.row(scope))).map(({ value }) => value);
    return {
      pc: await this.number('PC'),
      time: (await this.row('Stopwatch', 'since power-on')).value,
      ram: (await this.memory('ram:0x00', 256)).toString('hex'),
      sfr: (await this.memory('sfr:0x80', 128)).toString('hex'),
      flash: (await this.memory('0x0000', 2048)).toString('hex'),
      uart: (await this.row('Peripherals', 'UART', 'sent so far')).value,
      peripherals: await values('Peripherals'),
      pins: await values('Pins'),
    };
  }
}

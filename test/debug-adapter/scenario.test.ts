import assert from 'node:assert/strict';
import { once } from 'node:events';
import { lpc91x } from '../command';
import { scenarioFile } from '../scenario/harness';
import { Editor, TOUR } from './harness/editor';

const scenarioWith = (body) => scenarioFile(`version: 1\nfirmware: ${JSON.stringify(TOUR.program)}\n${body}`);
const load = (scenario, test?) => Editor.load({ source: TOUR.source }, { scenario, test });

const TESTS = `tests:
  - name: fails
    steps:
      - wait: 1ms
      - send: A
      - expect: last_received == 'A'
        within: 1ms
      - set: { P1.3: low }
      - assign: table[0] = 99
      - expect: edges == 2
        within: 1ms
  - name: passes
    steps: [runTo: accumulate]
  - name: fails at once
    steps: [expect: ACC == 1]
  - name: takes days
    steps: [wait: 10d]`;

describe('debugging a scenario', () => {
  let scenario;
  before(() => (scenario = scenarioWith(TESTS)));

  it("stops at breakpoints on the way, and then at the failing step's time", async () => {
    const { seconds } = JSON.parse(lpc91x(['test', `${scenario}::fails`, '--json']).stdout);
    const editor = await load(scenario);
    await editor.breakAt('edge');
    await editor.start();
    assert.deepEqual([await editor.mark(), await editor.number('last_received')], ['edge', 65]);
    const { reason, description } = await editor.go('continue');
    assert.deepEqual([reason, description], ['exception', 'Failed at a.lpctest.yaml:12']);
    assert.equal(await editor.number('$time'), Number(seconds.toPrecision(7)));
    assert.match(
      (await editor.ask('exceptionInfo')).description,
      /expected: edges == 2 within 1 ms\n +actual: +edges = 1/,
    );
    assert.equal(await editor.number('table[0]'), 99);
  });

  it('runs backwards from the failure, and comes to it again', async () => {
    const editor = await load(scenario, 'fails');
    await editor.start();
    const failed = await editor.state();
    await editor.breakAt('received');
    await editor.go('reverseContinue');
    assert.deepEqual([await editor.mark(), await editor.number('table[0]')], ['received', 10]);
    assert.equal((await editor.go('continue')).reason, 'exception');
    assert.deepEqual(await editor.state(), failed);
  });

  it('stops at the end of a test that passes, and at a failure at power-on', async () => {
    const passing = await load(scenario, 'passes');
    assert.deepEqual([(await passing.start()).description, await passing.mark()], ['The test passed', 'accumulate']);
    const failing = await load(scenario, 'fails at once');
    assert.deepEqual([(await failing.start()).reason, await failing.number('$cycles')], ['exception', 0]);
    assert.equal((await failing.go('lpc91x/runFor', { time: '1ms' })).reason, 'step');
  });

  it('refuses a faulty scenario with its line, and an unknown test', async () => {
    await assert.rejects(load(scenarioWith('steps: [runTo: mian]')), /a\.lpctest\.yaml:3: .*Did you mean "main"/);
    await assert.rejects(load(scenario, 'pases'), /Did you mean "passes"/);
  });

  it('gives up a long test when the editor leaves', async () => {
    const editor = new Editor();
    const launched = assert.rejects(editor.ask('launch', { scenario, test: 'takes days' }), /cancelled/);
    await Promise.all([editor.ask('disconnect'), launched, once(editor.adapter, 'exit')]);
  });
});

describe('profiling under the debugger', () => {
  async function profileOf(editor) {
    await editor.ask('lpc91x/startProfile');
    while (editor.events('lpc91x/profile').at(-1)?.progress !== 1) await once(editor, 'lpc91x/profile');
    return editor.events('lpc91x/profile').at(-1).profile;
  }

  it('gives what the command line gives for the same inputs, and leaves the machine alone', async () => {
    const scenario = scenarioWith(TESTS);
    const editor = await load(scenario);
    await editor.start();
    const before = await editor.state();
    const { profile } = JSON.parse(lpc91x(['test', `${scenario}::fails`, '--json', '--profile']).stdout);
    assert.deepEqual(await profileOf(editor), profile);
    assert.deepEqual(await editor.state(), before);
  });

  it("includes the user's own inputs, up to the present", async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await editor.console('/pin P1.3=low');
    await editor.go('lpc91x/runFor', { time: '1ms' });
    const count = async () => (await profileOf(editor)).functions.find(({ name }) => name === 'on_edge')?.calls;
    assert.equal(await count(), 1);
    await editor.go('lpc91x/travelTo', { time: 1000 });
    editor.messages.length = 0;
    assert.equal(await count(), undefined);
  });

  it('answers while it replays a long run, and prints in the console on request', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await editor.go('lpc91x/runFor', { time: '2s' });
    await editor.ask('lpc91x/startProfile');
    await editor.ask('lpc91x/cancelProfile');
    await editor.console('/profile');
    while (!/^on_tick /m.test(editor.output('console'))) await once(editor, 'output');
    assert.ok(editor.events('lpc91x/profile').every(({ progress }) => progress < 1));
  });
});

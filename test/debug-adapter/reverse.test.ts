import assert from 'node:assert/strict';
import fc from 'fast-check';
import { hexFile } from '../hex-file';
import { Editor, lineOf, TOUR } from './harness/editor';

describe('running backwards', () => {
  it('steps back line by line, over calls and handlers, and out of a function at its start', async () => {
    const editor = await Editor.load(TOUR);
    await editor.breakAt({ mark: 'poll', hitCondition: '2' });
    await editor.start();
    assert.deepEqual(await editor.marksAfter(Array(6).fill('stepBack')), [
      'print',
      'pin',
      'call',
      'loop',
      'poll',
      'print',
    ]);
    assert.equal(await editor.number('rounds'), 1);
  });

  it('steps back to where a waiting loop began, not to its last pass', async () => {
    const editor = await Editor.at(TOUR, 'wait');
    const before = await editor.state();
    await editor.breakAt('sent');
    await editor.go('continue');
    await editor.go('stepBack');
    assert.deepEqual(await editor.state(), before);
  });

  it('steps back by instructions to the states that stepping forward went through', async () => {
    const walker = await Editor.at(TOUR, 'call');
    const states = [];
    for (let step = 0; step < 60; step++) {
      states.push([await walker.number('PC'), await walker.number('$cycles')]);
      await walker.go('stepIn', { granularity: 'instruction' });
    }
    // Another session, which has no steps to undo.
    const editor = await Editor.load(TOUR);
    const [pc, cycles] = states.pop();
    const breakpoints = [{ instructionReference: String(pc), condition: `$cycles == ${cycles}` }];
    await editor.ask('setInstructionBreakpoints', { breakpoints });
    await editor.start();
    for (const state of states.reverse()) {
      await editor.go('stepBack', { granularity: 'instruction' });
      assert.deepEqual([await editor.number('PC'), await editor.number('$cycles')], state);
    }
  });

  it('restores every byte after n steps forward and n back, with interrupts and typed input in flight', async () => {
    const step = fc.record({
      command: fc.constantFrom('next', 'stepIn', 'stepIn'),
      granularity: fc.constantFrom('statement', 'instruction'),
      input: fc.constantFrom('', '', '/send Hi', '/pin P1.3=low', '/pin P1.3=high', 'table[1] += 7'),
    });
    const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 25 }), async (steps) => {
      const editor = await Editor.at(TOUR, 'loop');
      const states = [];
      for (const { command, granularity, input } of steps) {
        if (input) await editor.console(input);
        states.push(await editor.state());
        await editor.go(command, { granularity });
      }
      for (const { granularity } of steps.toReversed()) {
        await editor.go('stepBack', { granularity });
        assert.deepEqual(await editor.state(), states.pop());
      }
      editor.adapter.kill();
    });
    await fc.assert(property, { seed: 917, numRuns: 6 });
  });

  it('runs back to earlier hits of a breakpoint, and then to power-on', async () => {
    const editor = await Editor.load(TOUR);
    await editor.breakAt({ mark: 'call', hitCondition: '% 100' });
    await editor.start();
    await editor.go('continue');
    assert.equal((await editor.go('reverseContinue')).reason, 'breakpoint');
    assert.equal(await editor.number('rounds'), 100);
    assert.match((await editor.go('reverseContinue')).description, /power-on/);
    assert.deepEqual([await editor.number('PC'), await editor.number('$cycles')], [0, 0]);
    assert.match((await editor.go('stepBack')).description, /power-on/);
    await editor.go('continue');
    assert.equal(await editor.number('rounds'), 100, 'no hit is counted twice');
  });

  it('answers who last wrote a variable', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await editor.console('/send Z');
    await editor.go('lpc91x/runFor', { time: '300ms' });
    await editor.watch('last_received');
    const { description } = await editor.go('reverseContinue');
    assert.equal(description, `main.c:${lineOf(TOUR.source, 'received')} writes last_received: 0x00 → 0x5A`);
    assert.deepEqual([await editor.mark(), await editor.number('last_received')], ['received', 0]);
  });

  it('finds the writer across a watchdog reset', async () => {
    const { program, labels } = hexFile('MOV A,RSTSRC | JB ACC.2,$ | guilty: MOV 40h,#66h | SJMP $');
    const editor = await Editor.load({ program }, { ucfg1: 0xe3, stopOnEntry: true });
    await editor.start();
    await editor.go('lpc91x/runFor', { time: '4s' });
    assert.equal(await editor.number('R_WD'), 1);
    await editor.ask('setDataBreakpoints', { breakpoints: [{ dataId: 'ram:0x40 1 0xFF byte' }] });
    await editor.go('reverseContinue');
    assert.deepEqual([await editor.number('PC'), await editor.number('R_WD')], [labels.guilty, 0]);
  });

  it("takes back the UART's text, and replays typed input when it runs forward again", async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await editor.go('lpc91x/runFor', { time: '1ms' });
    await editor.console('/send Q');
    await editor.breakAt('received');
    await editor.go('continue');
    const [state, text] = [await editor.state(), editor.output('stdout')];
    await editor.go('lpc91x/travelTo', { time: 0 });
    assert.equal((await editor.row('Peripherals', 'UART', 'sent so far')).value, '""');
    assert.equal(editor.output('stdout'), text, 'a replay prints nothing');
    assert.match(editor.output('console'), new RegExp(`before the UART's last ${text.length} bytes`));
    await editor.go('continue');
    assert.deepEqual(await editor.state(), state);
  });

  it('drops the future when a value is edited in the past', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await editor.go('lpc91x/runFor', { time: '1ms' });
    await editor.console('/send Q');
    await editor.go('lpc91x/runFor', { time: '5ms' });
    assert.equal(await editor.number('last_received'), 0x51);
    await editor.go('lpc91x/travelTo', { time: 500_000 });
    await editor.console('corner.x = 77');
    await editor.go('lpc91x/runFor', { time: '10ms' });
    await editor.go('lpc91x/travelTo', { time: 7e6 });
    assert.deepEqual([await editor.number('last_received'), await editor.number('corner.x')], [0, 77]);
  });

  it('can be paused in a long search, and then runs on', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await editor.go('lpc91x/runFor', { time: '2s' });
    await editor.breakAt({ mark: 'wait', condition: '0' });
    await editor.ask('reverseContinue');
    assert.equal((await editor.go('pause')).reason, 'pause');
    assert.ok((await editor.number('$time')) > 0);
    await editor.breakAt('pin');
    await editor.go('continue');
    assert.equal(await editor.mark(), 'pin');
  });
});

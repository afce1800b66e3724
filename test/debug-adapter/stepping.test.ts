import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { hexFile } from '../hex-file';
import { COUNTER, Editor, TOUR } from './harness/editor';

const BY_INSTRUCTION = { granularity: 'instruction' };

describe('stepping', () => {
  it('steps over calls and over a waiting loop, while interrupts run through', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    assert.deepEqual(await editor.marksAfter(Array(5).fill('next')), ['call', 'pin', 'print', 'poll', 'loop']);
    assert.ok((await editor.number('ticks')) >= 3, 'a frame at 115200 baud takes over 300 machine cycles');
  });

  it('steps into functions but not into library code, and out again', async () => {
    const editor = await Editor.at(TOUR, 'accumulate');
    await editor.go('stepIn');
    assert.equal((await editor.frames())[0].name, 'scale');
    await editor.breakAt('scale');
    if ((await editor.mark()) !== 'scale') await editor.go('continue');
    assert.deepEqual(await editor.marksAfter(['stepIn', 'stepOut', 'next', 'stepOut']), [
      'scaled',
      'accumulate',
      'accumulated',
      'pin',
    ]);
  });

  it('refuses to step out of main, which would run for ever', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await assert.rejects(editor.ask('stepOut'), /nothing to step out to/);
    assert.deepEqual(await editor.marksAfter(['next']), ['call']);
  });

  it('never lands in an interrupt handler, by line or by instruction', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    for (let step = 0; step < 200; step++) {
      await editor.go('stepIn', step < 50 ? {} : BY_INSTRUCTION);
      assert.ok(!(await editor.frames()).some(({ name }) => /tick|interrupt/.test(name)));
    }
    assert.ok((await editor.number('ticks')) > 5);
  });

  it('stops in a handler that has a breakpoint, and steps out to the interrupted line', async () => {
    const editor = await Editor.at(TOUR, 'wait');
    await editor.breakAt('tick');
    assert.equal((await editor.go('next')).reason, 'breakpoint');
    assert.equal(await editor.mark(), 'tick');
    assert.deepEqual(await editor.marksAfter(['stepOut']), ['wait']);
  });

  it('steps assembly line by line, over a delay loop, and round an endless one', async () => {
    const editor = await Editor.load(COUNTER, { stopOnEntry: true });
    assert.equal((await editor.start()).reason, 'entry');
    const steps = [
      'next',
      'next',
      'next',
      'stepIn',
      'next',
      'next',
      'next',
      'next',
      'next',
      'next',
      'stepIn',
      'next',
      'next',
    ];
    const marks = [
      'call',
      'count',
      'call',
      'bump',
      'return',
      'count',
      'call',
      'count',
      'load',
      'wait',
      'wait',
      'done',
      'done',
    ];
    assert.deepEqual(await editor.marksAfter(steps), marks);
  });

  it('steps a HEX file by instructions, over or into a call', async () => {
    const { program, labels } = hexFile('first: ACALL sub | second: ACALL sub | SJMP $ | sub: INC A | RET');
    const editor = await Editor.load({ program }, { stopOnEntry: true });
    await editor.start();
    const places = await editor.after(['next', 'stepIn', 'stepOut'], () => editor.number('PC'));
    assert.deepEqual(places, [labels.second, labels.sub, labels.second + 2]);
    assert.equal(await editor.number('A'), 2);
  });

  for (const [name, ending] of [
    ['JMP', 'JMP @A+DPTR'],
    ['RET', 'PUSH DPL | PUSH DPH | RET'],
  ]) {
    it(`steps over and out of a subroutine that reads the text after its call, and ends by ${name}`, async () => {
      const { program, labels } = hexFile(`
        ACALL print | DB 68h | DB 0 | second: ACALL print | DB 0 | third: SJMP $
        print: POP DPH | POP DPL | more: ACALL put | CLR A | MOVC A,@A+DPTR | INC DPTR | JNZ more | ${ending}
        put: RET`);
      const editor = await Editor.load({ program }, { stopOnEntry: true });
      await editor.start();
      const places = await editor.after(['next', 'stepIn', 'stepOut'], () => editor.number('PC'));
      assert.deepEqual(places, [labels.second, labels.print, labels.third]);
    });
  }

  it('steps over a sleep until the chip wakes', async () => {
    const { program, labels } = hexFile(`
      SJMP main | ORG 0Bh | RETI
      main: MOV TMOD,#01h | SETB TR0 | MOV IEN0,#82h
      sleep: MOV PCON,#01h
      awake: NOP | after: SJMP $`);
    const editor = await Editor.load({ program });
    await editor.ask('setFunctionBreakpoints', { breakpoints: [{ name: String(labels.sleep) }] });
    await editor.start();
    await editor.go('next');
    assert.equal(await editor.number('PC'), labels.awake);
    assert.ok((await editor.number('$cycles')) > 65536);
  });

  it('ends a step at a reset, and says so', async () => {
    const editor = await Editor.load(hexFile('ACALL sub | SJMP $ | sub: ORL AUXR1,#08h | RET'), { stopOnEntry: true });
    await editor.start();
    assert.equal((await editor.go('next')).description, 'Reset by software');
    assert.equal(await editor.number('PC'), 0);
  });

  it('jumps to a line without running anything', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    const [{ line }] = await editor.breakAt('print');
    const cycles = await editor.number('$cycles');
    const { targets } = await editor.ask('gotoTargets', { source: { path: TOUR.source }, line });
    assert.equal((await editor.go('goto', { targetId: targets[0].id })).reason, 'goto');
    assert.deepEqual(
      [await editor.mark(), await editor.number('rounds'), await editor.number('$cycles')],
      ['print', 0, cycles],
    );
  });

  it('answers each request before the stop that it causes', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    for (const command of ['next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue']) {
      const seen = editor.messages.length;
      await editor.go(command);
      const order = editor.messages.slice(seen).map((message) => message.command ?? message.event);
      assert.deepEqual(
        order.filter((name) => name !== 'output'),
        [command, 'stopped'],
      );
    }
  });

  it('pauses firmware that runs flat out, and answers questions meanwhile', async () => {
    const editor = await Editor.load(TOUR);
    await editor.ask('configurationDone');
    while ((await editor.number('ticks')) === 0) await sleep(5);
    assert.deepEqual((await editor.ask('threads')).threads, [{ id: 1, name: 'P89LPC917' }]);
    assert.equal((await editor.go('pause')).reason, 'pause');
    const cycles = await editor.number('$cycles');
    await sleep(30);
    assert.equal(await editor.number('$cycles'), cycles);
  });
});

describe('stepping through peripherals', () => {
  it('runs for a time, which the stopwatch then shows', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    await editor.go('lpc91x/runFor', { time: '10 ms' });
    // 10 ms at 3.6864 MHz, and up to one instruction more.
    assert.match(
      (await editor.row('Stopwatch', 'since last stop')).value,
      /^10(\.00\d+)? ms, 3686[4-8] machine cycles$/,
    );
    assert.ok(editor.events('continued').length > 0);
  });

  it('runs to the next interrupt, of any source or of a named one', async () => {
    const editor = await Editor.at(TOUR, 'loop');
    assert.match((await editor.go('lpc91x/runToInterrupt')).description, /^Timer 0/);
    assert.equal(await editor.number('PC'), 0x0b);
    await editor.console('/pin P1.3=low');
    await editor.go('lpc91x/runToInterrupt', { source: '0x03' });
    assert.equal(await editor.number('PC'), 0x03);
    assert.equal((await editor.go('lpc91x/runToInterrupt', { source: 1 })).description, 'Timer 0 interrupt');
    await assert.rejects(editor.ask('lpc91x/runToInterrupt', { source: 'timr0' }), /Did you mean "timer0"/);
  });

  it("runs from one of the UART's bits to the next", async () => {
    const editor = await Editor.at(TOUR, 'wait');
    const seen = [];
    while (!seen.at(-1)?.endsWith('stop bit'))
      seen.push((await editor.go('lpc91x/runToEvent', { block: 'uart' })).description);
    const bits = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => `UART: 115200 baud 8N1, sending 62h, bit ${bit}`);
    assert.deepEqual(seen.slice(-9, -1), bits);
  });

  it('changes its speed while running', async () => {
    const editor = await Editor.load(TOUR, { speed: 1e-9 });
    await editor.breakAt({ mark: 'loop', hitCondition: '500' });
    await editor.ask('configurationDone');
    await sleep(50);
    assert.equal(await editor.number('rounds'), 0);
    assert.equal((await editor.go('lpc91x/setSpeed', { speed: 'max' })).reason, 'breakpoint');
  });

  it('is never far ahead of real time', async () => {
    const editor = await Editor.load(TOUR, { speed: 'realtime' });
    const began = performance.now();
    await editor.ask('configurationDone');
    await sleep(300);
    await editor.go('pause');
    const seconds = await editor.number('$time');
    assert.ok(seconds > 0 && seconds < (performance.now() - began) / 1000 + 0.02);
  });

  it('waits for input, even at full speed, when nothing else can wake the chip', async () => {
    const editor = await Editor.load(
      hexFile(
        'SJMP main | ORG 3 | INC B | RETI | main: MOV WDCON,#0 | MOV IEN0,#81h | SETB IT0 | again: MOV PCON,#02h | SJMP again',
      ),
    );
    await editor.ask('configurationDone');
    while ((await editor.number('PMOD')) === 0) await sleep(5);
    assert.match((await editor.go('pause')).description, /Power-down/);
    assert.ok((await editor.number('$time')) < 10);
    await editor.console('/pin P1.3=low');
    await editor.go('evaluate', { expression: '/run 1ms', context: 'repl' });
    assert.equal(await editor.number('B'), 1);
  });
});

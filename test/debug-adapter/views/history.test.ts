import assert from 'node:assert/strict';
import fc from 'fast-check';
import { journeyToEdge } from '../../../debug-adapter/views/edge-cause';
import { Trace } from '../../../debug-adapter/views/trace';
import { History } from '../../../emulator/history/history';
import { Bench } from '../../emulator/harness/bench';
import { finish } from '../../journey';

/** Toggles pins from an interrupt, from the main loop on a slowed clock, and by a timer; and sleeps in between. */
const BUSY = `
  SJMP main
  ${'NOP\n'.repeat(9)}
  CPL P0.0
  RETI
main: MOV P0M1,#0
  MOV TMOD,#22h
  ORL AUXR1,#20h
  MOV IEN0,#82h
  ORL TCON,#50h
loop: MOV DIVM,#40
  XRL P0,#06h
  MOV DIVM,#0
  ORL PCON,#1
  SJMP loop`;

/** Writes two bytes at once into the UART's double buffer. */
const TWO_BYTES = `
  MOV P1M1,#0
  MOV BRGCON,#3
  MOV SCON,#40h
  MOV SSTAT,#80h
  MOV SBUF,#0FFh
  MOV SBUF,#0FFh
  SJMP $`;

function recorded(source = BUSY) {
  const { machine } = new Bench(source);
  const history = new History(machine);
  const trace = new Trace(machine, history);
  return { machine, history, trace, recorder: trace.recorder };
}

const changesOf = ({ channels }) =>
  channels.map(({ name, series: { times, values, length } }) => [
    name,
    times.slice(0, length),
    values.slice(0, length),
  ]);

describe('the trace and history', () => {
  it('agree with one straight run of the same inputs, after any travels', () => {
    const step = fc.oneof(
      fc.record({ run: fc.integer({ min: 1, max: 400_000 }) }),
      fc.record({ back: fc.integer({ min: 0, max: 400_000 }) }),
      fc.record({
        input: fc.constantFrom(
          { kind: 'pin', pin: 'P0.1', drive: 'low' },
          { kind: 'pin', pin: 'P0.1', drive: 'floating' },
          { kind: 'vdd', volts: 3 },
          { kind: 'reset', cause: 'pin' },
          { kind: 'reset', cause: 'power-on' },
        ),
      }),
    );
    const agrees = (steps) => {
      const { machine, history, recorder } = recorded();
      for (const { run, back, input } of steps) {
        if (input) history.input(input);
        else if (run) history.runUntil(machine.time + run, Infinity);
        else finish(history.travelTo(Math.max(0, machine.time - back)));
      }
      const straight = recorded();
      for (const { input, time } of machine.inputs.entries) straight.machine.input(input, time);
      straight.history.runUntil(history.frontier, Infinity);
      assert.deepEqual(changesOf(recorder), changesOf(straight.recorder));
    };
    fc.assert(fc.property(fc.array(step, { minLength: 5, maxLength: 25 }), agrees), { numRuns: 60 });
  });

  it('lead from every edge that an instruction made to one step before it', () => {
    const { machine, history, trace, recorder } = recorded();
    history.runUntil(3e6, Infinity);
    for (const name of ['P0.0', 'P0.2']) {
      const channel = trace.channelNamed(name);
      const edges = channel.series.times.slice(1, channel.series.length);
      assert.ok(edges.length > 5);
      for (const time of edges) {
        const { description } = finish(journeyToEdge({ machine, history }, recorder, channel, time));
        assert.match(description, /by this instruction$/);
        assert.ok(machine.time < time);
        machine.step();
        assert.equal(machine.time, time);
      }
    }
  });

  it('is traced to the write of its own byte, not to the latest, and to none if the debugger wrote it', () => {
    const { machine, history, trace, recorder } = recorded(TWO_BYTES);
    history.runUntil(1e6, Infinity);
    history.input({ kind: 'poke', space: 'sfr', address: 0x99, value: 0xff, mask: 0xff });
    history.runUntil(2e6, Infinity);
    const channel = trace.channelNamed('P1.0');
    const edges = [...channel.series.times.slice(channel.series.length - 6, channel.series.length)];
    const writers = edges.map((time) => {
      const { transfer } = finish(journeyToEdge({ machine, history }, recorder, channel, time));
      if (!transfer) return undefined;
      finish(history.travelTo(transfer.time));
      return machine.chip.cpu.pc;
    });
    // FFh has two edges, those of its start bit. Each instruction has three bytes.
    assert.deepEqual(writers, [12, 12, 15, 15, undefined, undefined]);
  });
});

import assert from 'node:assert/strict';
import path from 'node:path';
import { readLcov } from '../../extension/testing/lcov-reader';
import { Coverage } from '../../scenario/coverage';
import { lcovReport } from '../../scenario/lcov';
import { keilProject } from '../firmware/harness/keil-project';
import { sampleWith } from '../firmware/harness/keil-sample';
import { COUNTER, example, passes } from './harness';

async function lcovOf(firmware, ...tests) {
  const coverage = new Coverage();
  for (const steps of tests) await passes(firmware, steps, { coverage });
  return lcovReport(coverage.bySource(), path.dirname(firmware));
}

const records = (lcov, kind) => [...lcov.matchAll(new RegExp(`^${kind}:(.*)`, 'gm'))].map(([, rest]) => rest);

describe('coverage', () => {
  it('counts the lines and both ways of each branch, as the loops of the source say', async () => {
    const lcov = await lcovOf(COUNTER, ['runTo: counter.asm:10']);
    assert.deepEqual(records(lcov, 'SF'), ['counter.asm']);
    assert.deepEqual(records(lcov, 'DA'), ['5,1', '6,3', '7,3', '8,1', '9,200', '10,0', '12,3', '13,3']);
    assert.deepEqual(records(lcov, 'BRDA'), ['7,0,0,2', '7,0,1,1', '9,0,0,199', '9,0,1,1']);
    assert.deepEqual(
      ['LF', 'LH', 'BRF', 'BRH'].flatMap((kind) => records(lcov, kind)),
      ['8', '7', '4', '4'],
    );
  });

  it('adds up the tests of one build, and marks a branch that never ran', async () => {
    const lcov = await lcovOf(COUNTER, ['runTo: counter.asm:8'], ['runTo: counter.asm:8']);
    assert.deepEqual(records(lcov, 'BRDA'), ['7,0,0,4', '7,0,1,2', '9,0,0,-', '9,0,1,-']);
  });

  it('counts the calls of a C function that begins with a loop, and leaves out the end of an endless one', async () => {
    const hello = example('uart-hello');
    const [{ functions, lines, branches, path: source }] = readLcov(
      await lcovOf(hello, ['send: abc', 'wait: 50ms']),
      path.dirname(hello),
    );
    assert.equal(source, path.resolve('examples/uart-hello/main.c'));
    const calls = Object.fromEntries([...functions].map(([name, { count }]) => [name, count]));
    assert.ok([...lines.values()].every((count) => count > 0));
    // The greeting has 27 bytes. Of three that arrive meanwhile, the UART keeps one.
    assert.deepEqual(calls, { uart_init: 1, uart_send: 28, uart_print: 1, uart_receive: 2, main: 1 });
    assert.deepEqual(
      branches.get(33).toSorted((a, b) => a - b),
      [1, 27],
    );
  });

  it('covers a Keil build, and takes no table of cases for instructions', async () => {
    const project = sampleWith(({ modules: [{ pieces }, , , library] }) => {
      // The table's first bytes would be a JZ.
      pieces.find((piece) => piece.function === 'main').body[7][1] = 'LCALL CCASE | DB 60h,7Fh | chosen:';
      library.symbols.push({ name: '?C?CCASE', space: 'code', address: 'CCASE' });
      library.pieces[0].body.push([0, 'CCASE: POP DPH | POP DPL | LJMP chosen']);
    });
    const { object, pathOf } = keilProject({ project });
    const lcov = await lcovOf(object, ['expect: count == 30, within: 10ms']);
    const sources = readLcov(lcov, path.dirname(object));
    const [main, sums] = ['Src/Main.c', 'Src/Sums.c'].map((name) => sources.find(({ path }) => path === pathOf(name)));
    assert.deepEqual([main.lines.get(21), main.lines.get(24), main.branches.size], [1, 10, 0]);
    assert.deepEqual([sums.functions.get('add').count, sums.lines.get(7)], [10, 10]);
  });
});

import assert from 'node:assert/strict';
import path from 'node:path';
import { buildFirmware, hostResult, resultIn, SCRATCH } from './builds';
import { Debugger, runCommand } from './processes';
import { ratio, report, timed } from './timing';

const SHORT_ROUNDS = 6000;
const FACTOR = 10;

/** Runs a build to its end, and gives its result and the peak memory. */
type Way = (program: string) => [number, number] | Promise<[number, number]>;

const WAYS: Record<string, Way> = {
  'with VCD output'(program) {
    const { iram, peakMegabytes } = runCommand(program, '--until', 'done', '--vcd', path.join(SCRATCH, 'pins.vcd'));
    return [resultIn(iram), peakMegabytes];
  },
  async 'under the debugger'(program) {
    const client = await Debugger.launch(program);
    await client.runTo('done');
    return [await client.numberOf('result'), await client.end()];
  },
};

async function measure(way: Way, rounds: number): Promise<{ seconds: number; megabytes: number }> {
  const program = buildFirmware('compute.c', '-DBUSY', `-DROUNDS=${rounds}`);
  const { seconds, result } = await timed(() => way(program));
  assert.equal(result[0], hostResult(rounds));
  return { seconds, megabytes: Math.round(result[1]) };
}

export async function benchGrowth(): Promise<void> {
  for (const [name, way] of Object.entries(WAYS)) {
    const short = await measure(way, SHORT_ROUNDS);
    const long = await measure(way, FACTOR * SHORT_ROUNDS);
    report(
      `${FACTOR} times longer, ${name}`,
      `${ratio(long.seconds / short.seconds)} times the time; ${short.megabytes} MB, then ${long.megabytes} MB`,
    );
  }
}

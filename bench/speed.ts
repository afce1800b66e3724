import assert from 'node:assert/strict';
import { buildFirmware, hostResult, resultIn } from './builds';
import { Debugger, runCommand } from './processes';
import { medianOf, milliseconds, ratio, report, timed, type Timed } from './timing';
import { runUcsim } from './ucsim';

const ROUNDS = 6000;
const RUNS = 5;
const DAY_SECONDS = 86_400;

async function debugToEnd(program: string): Promise<number> {
  const client = await Debugger.launch(program);
  await client.runTo('done');
  const result = await client.numberOf('result');
  await client.end();
  return result;
}

async function compareWithUcsim(name: string, ...defines: string[]): Promise<void> {
  const program = buildFirmware('compute.c', `-DROUNDS=${ROUNDS}`, ...defines);
  const run = await medianOf(RUNS, () => timed(() => runCommand(program, '--until', 'done')));
  const debugged = await medianOf(RUNS, () => timed(() => debugToEnd(program)));
  const peer = await timed(() => runUcsim(program, run.result.pc));
  const expected = hostResult(ROUNDS);
  for (const result of [resultIn(run.result.iram), debugged.result, resultIn(peer.result.ram)]) {
    assert.equal(result, expected);
  }
  const against = (ours: Timed<unknown>): string =>
    `${ratio(peer.seconds / ours.seconds)} times ucsim (${milliseconds(ours)} against ${milliseconds(peer)})`;
  report(`${name}, lpc91x run`, against(run));
  report(`${name}, under the debugger`, against(debugged));
}

/** Gives the workload's result. */
async function compareWithRealTime(source: string, name: string, seconds: number): Promise<number> {
  const program = buildFirmware(source);
  const run = await medianOf(RUNS, () => timed(() => runCommand(program, '--for', `${seconds}s`)));
  report(`${source}, ${name}`, `${ratio(seconds / run.seconds)} times real time (${milliseconds(run)})`);
  return resultIn(run.result.iram);
}

export async function benchSpeed(): Promise<void> {
  await compareWithUcsim('compute.c');
  await compareWithUcsim('compute.c -DBUSY', '-DBUSY');
  const wakes = await compareWithRealTime('sleep.c', 'one simulated day', DAY_SECONDS);
  assert.ok(Math.abs(wakes - DAY_SECONDS) <= 1, `It woke ${wakes} times.`);
  assert.ok((await compareWithRealTime('bit-bang.c', 'ten simulated seconds', 10)) > 0);
}

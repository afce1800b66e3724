// Prints the median ratio of CPU time with and without tracing, for a program and a simulated time.
import { Trace } from '../debug-adapter/views/trace';
import { History } from '../emulator/history/history';
import { runScript } from '../scripts/run-script';
import { openSimulation } from '../simulation/simulation';
import { parseDuration } from '../support/quantity';

const ROUNDS = 15;

const [program, time] = process.argv.slice(2);

async function cpuTime(traced: boolean): Promise<number> {
  const { machine } = await openSimulation({ program });
  const history = new History(machine);
  if (traced) new Trace(machine, history);
  const began = process.cpuUsage();
  history.runUntil(parseDuration(time), Infinity);
  const { user, system } = process.cpuUsage(began);
  return user + system;
}

runScript(async () => {
  const ratios: number[] = [];
  while (ratios.length < ROUNDS) ratios.push((await cpuTime(true)) / (await cpuTime(false)));
  console.log(ratios.sort((a, b) => a - b)[ROUNDS >> 1].toFixed(2));
});

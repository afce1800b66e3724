import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { buildFirmware } from './builds';
import { Debugger } from './processes';
import { medianOf, milliseconds, report, timed } from './timing';

const RUNS = 11;
/** The count of rounds has 16 bits, so it never gets here. */
const ENDLESS = ['-DBUSY', '-DROUNDS=70000'];

async function benchLaunch(program: string): Promise<void> {
  const empty = await medianOf(RUNS, () => timed(() => spawnSync(process.execPath, ['-e', ''])));
  const launch = await medianOf(RUNS, async () => {
    const started = await timed(() => Debugger.launch(program));
    await started.result.end();
    return started;
  });
  report('Launch to first stop', `${milliseconds(launch)} (an empty Node process takes ${milliseconds(empty)})`);
}

async function benchPause(program: string): Promise<void> {
  const client = await Debugger.launch(program);
  const pause = await medianOf(RUNS, async () => {
    await client.continueRequest({ threadId: 1 });
    await setTimeout(100);
    return timed(() => client.go('pause'));
  });
  assert.equal(pause.result, 'pause');
  report('Pause while running flat out', milliseconds(pause));
  await client.end();
}

async function benchHistory(program: string): Promise<void> {
  const baseline = await (await Debugger.launch(program)).end();
  const client = await Debugger.launch(program);
  const start = await client.numberOf('$instructions');
  await client.go('lpc91x/runFor', { time: '3600s' });
  const steps = [];
  for (let count = 0; count < RUNS; count++) steps.push(await timed(() => client.go('stepBack')));
  assert.ok((await client.numberOf('$time')) < 3600);
  const slowest = steps.reduce((a, b) => (a.seconds > b.seconds ? a : b));
  report('Step Back after a busy simulated hour', `${milliseconds(slowest)} at worst, of ${RUNS} in a row`);
  const journey = await timed(() => client.go('lpc91x/travelTo', { time: 0 }));
  assert.ok((await client.numberOf('$instructions')) < start);
  report('Back from there to power-on', milliseconds(journey));
  const peak = await client.end();
  report(
    'Memory for that hour',
    `${(peak - baseline).toFixed(0)} MB more than at launch, ${peak.toFixed(0)} MB in all`,
  );
}

export async function benchResponsiveness(): Promise<void> {
  const program = buildFirmware('compute.c', ...ENDLESS);
  await benchLaunch(program);
  await benchPause(program);
  await benchHistory(program);
}

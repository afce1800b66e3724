import { Pacer, parseSpeed } from '../../simulation/pacer';
import { Profiler } from '../../simulation/profile/profiler';
import { openSimulation, type Simulation } from '../../simulation/simulation';
import { codeAddressesOf } from '../../simulation/symbol-address';
import { VcdFile } from '../../simulation/vcd-file';
import { formatDuration, printable } from '../../support/format';
import { InputError, parseNamed } from '../../support/input-error';
import { profileText } from '../../support/profile-tables';
import { LONGEST_TIME, parseDuration } from '../../support/quantity';
import { ExitStatus } from '../exit-status';
import { FinalState, type StopCause } from './final-state';
import { Notices } from './notices';
import { checkPolicyOf, pinInputsOf, settingsOf, type CheckPolicy, type RunOptions } from './options';
import { feedUart, printUart } from './serial';
import { notify } from './terminal';

interface Ending {
  readonly limit: number;
  readonly until: readonly number[];
  readonly policy: CheckPolicy;
  readonly vcd: VcdFile | undefined;
}

/** Ctrl-C and a closed pipe end a run as its time limit does, so whatever it writes is completed. */
function runToEnd({ machine }: Simulation, pacer: Pacer, ending: Ending, afterSlice: () => void) {
  const { limit, until, policy, vcd } = ending;
  let cause: StopCause = 'time';
  const stop = (why: StopCause): void => {
    if (cause !== 'until') cause = why;
    machine.stop();
  };
  machine.chip.cpu.addTrap({ covers: ({ address }) => until.includes(address), onArrival: () => stop('until') });
  machine.chip.findings.raised.on(({ check }) => {
    if (policy.stopping.has(check)) stop('check');
  });
  return new Promise<StopCause>((resolve) => {
    const finish = (): void => {
      pacer.stop();
      resolve(cause);
    };
    process.once('SIGINT', finish).once('SIGTERM', finish);
    process.stdout.on('error', finish);
    pacer.start({
      advance(time, effort) {
        if (!machine.runUntil(Math.min(time, limit), effort) || machine.time >= limit || vcd?.broken) finish();
      },
      afterSlice,
    });
  });
}

function openVcd(path: string, simulation: Simulation): VcdFile {
  if (path === '-' || path === '') throw new InputError("Name a file. Standard output carries the UART's text.");
  return new VcdFile(path, simulation);
}

function whyNotReached({ machine, index }: Simulation, limit: number | undefined): string {
  const { cpu, power, resets } = machine.chip;
  const place = `PC is at ${index.describe(cpu.pc)}.`;
  if (limit !== undefined || !machine.dormant) return ` in ${formatDuration(machine.time)}. ${place}`;
  return resets.heldBecause === undefined ? `, as nothing wakes the chip. ${power.describe()}. ${place}` : '.';
}

export async function run(firmware: string, options: RunOptions): Promise<ExitStatus> {
  const limit = parseNamed('--for', options.for, parseDuration);
  const endless = limit === undefined && options.until === undefined;
  const speed = parseNamed('--speed', options.speed, parseSpeed) ?? (endless ? 1 : Infinity);
  const policy = checkPolicyOf(options);
  const simulation = await openSimulation(settingsOf(firmware, options));
  const { machine, index, part } = simulation;
  const until = parseNamed('--until', options.until, (place) => codeAddressesOf(index, place)) ?? [];
  const pinInputs = pinInputsOf(part, options);
  for (const warning of simulation.warnings) notify(`warning: ${warning}`);

  const pacer = new Pacer(machine, speed);
  const notices = new Notices(machine, policy);
  const finalState = options.json ? new FinalState(simulation) : undefined;
  const profiler = options.profile ? new Profiler(machine, index) : undefined;
  const flushUart = finalState ? undefined : printUart(machine);
  for (const { input, time } of pinInputs) machine.input(input, time);
  const stopFeeding = options.uartIn === undefined ? undefined : await feedUart(options.uartIn, machine, pacer);

  let stop: StopCause;
  try {
    // Last, so that a slip in another option does not cost the waveforms of the run before.
    const vcd = parseNamed('--vcd', options.vcd, (path) => openVcd(path, simulation));
    stop = await runToEnd(simulation, pacer, { limit: limit ?? LONGEST_TIME, until, policy, vcd }, () => {
      flushUart?.();
      vcd?.flush();
      // A run that ends by itself reports at its end, when the counts are known.
      if (finalState || !endless) return;
      notices.printNewFindings();
      notices.printResetHold();
    });
    vcd?.close();
  } finally {
    stopFeeding?.();
  }

  if (finalState) {
    console.log(finalState.toJson(stop, notices.findings, profiler?.profile));
  } else {
    notices.printNewFindings();
    notices.printFinalCounts();
    if (profiler) console.error(`\n${printable(profileText(profiler.profile))}`);
  }
  notices.printResetHold();
  const missed = options.until !== undefined && stop === 'time';
  if (missed) notify(`${options.until} was not reached${whyNotReached(simulation, limit)}`);
  if (stop === 'check' && !finalState) notify(`A check stopped the run after ${formatDuration(machine.time)}.`);
  return missed || stop === 'check' ? ExitStatus.Failed : ExitStatus.Done;
}

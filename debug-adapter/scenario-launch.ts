// Import this lazily: it brings in the YAML and schema libraries.
import { basename } from 'node:path';
import { Machine } from '../emulator/machine';
import { describeFailure, simulatedTimeOf } from '../protocol/scenario-text';
import { openScenario, runTest } from '../scenario/run-test';
import { readScenario, testNamed } from '../scenario/scenario-file';
import { InputError } from '../support/input-error';
import type { Stop, StopRule } from './execution/stop-rule';
import type { Launch, LaunchSettings } from './launch-settings';

/** Unlike a run's goal, it holds in every forward run that passes its time, which may be 0. */
function stopWheneverAt(time: number, stop: Stop): StopRule {
  let owedAtStart = time === 0;
  const decide = (): Stop => {
    owedAtStart = false;
    return stop;
  };
  return {
    arm(triggers) {
      if (owedAtStart) triggers.now({ decide });
      else triggers.at(time, { decide });
      return [];
    },
  };
}

/**
 * Rehearses a test on a machine of its own, and gives its inputs to the machine to be debugged. That one then repeats
 * the test exactly, backwards too, with no scenario runner to keep in step.
 */
export async function launchScenario(path: string, given: LaunchSettings, closed: AbortSignal): Promise<Launch> {
  const read = readScenario(path);
  const test = given.test === undefined ? read.tests[0] : testNamed(read, given.test);
  const sourceRoots = [...(given.sourceRoots ?? []), ...(read.settings.sourceRoots ?? [])];
  const ignoreChecks = [...given.ignoreChecks, ...read.ignoreChecks];
  const scenario = { ...read, ignoreChecks, settings: { ...given, ...read.settings, sourceRoots } };
  const simulation = openScenario(scenario);

  const rehearsal = new Machine(simulation.machineOptions);
  const outcome = await runTest(scenario, test, { ...simulation, machine: rehearsal }, closed).catch((error) => {
    throw closed.aborted ? new InputError('The launch was cancelled.') : error;
  });
  for (const { input, time } of rehearsal.inputs.entries) simulation.machine.input(input, time);

  const { failure } = outcome;
  const title = test.name === undefined ? basename(path) : `"${test.name}"`;
  const place = failure && `${basename(path)}:${failure.line}`;
  const stop: Stop = failure
    ? {
        reason: 'exception',
        description: `Failed at ${place}`,
        failure: `${place}: ${describeFailure(failure, outcome)}`,
      }
    : { reason: 'step', description: 'The test passed' };
  return {
    simulation,
    settings: { ...given, ...scenario.settings, ignoreChecks },
    rules: [stopWheneverAt(rehearsal.time, stop)],
    notice: stop.failure ?? `${title} passes, and ends at ${simulatedTimeOf(outcome)}.`,
  };
}

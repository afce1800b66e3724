import { Machine } from '../../emulator/machine';
import type { TestResult } from '../../protocol/scenario';
import type { Coverage } from '../../scenario/coverage';
import { openScenario, runTest } from '../../scenario/run-test';
import { readScenario, testNamed } from '../../scenario/scenario-file';
import { Profiler } from '../../simulation/profile/profiler';
import { InputError } from '../../support/input-error';

interface Measurements {
  readonly coverage?: Coverage;
  readonly profile?: boolean;
}

function errorResult(error: unknown, file: string, test?: string): TestResult {
  if (!(error instanceof InputError)) throw error;
  const nothing = { seconds: 0, hostSeconds: 0, uart: '', findings: [], warnings: [] };
  return { file, test, status: 'error', error: { message: error.reason, file, ...error.place }, ...nothing };
}

/** Runs the named tests of a file, or all. A fault in the file is a result too, so that the other files still run. */
export async function* resultsOf(
  file: string,
  names: ReadonlySet<string> | undefined,
  { coverage, profile }: Measurements,
): AsyncGenerator<TestResult> {
  let scenario, tests, loaded;
  try {
    const read = (scenario = readScenario(file));
    tests = names ? [...names].map((name) => testNamed(read, name)) : read.tests;
    loaded = openScenario(read);
  } catch (error) {
    yield errorResult(error, file);
    return;
  }
  for (const test of tests) {
    const began = performance.now();
    const simulation = { ...loaded, machine: new Machine(loaded.machineOptions) };
    const profiler = profile ? new Profiler(simulation.machine, simulation.index) : undefined;
    coverage?.follow(simulation);
    yield await runTest(scenario, test, simulation).then(
      (outcome): TestResult => ({
        file,
        test: test.name,
        status: outcome.failure ? 'failed' : 'passed',
        ...outcome,
        hostSeconds: (performance.now() - began) / 1000,
        warnings: test === tests[0] ? simulation.warnings : [],
        profile: profiler?.profile,
      }),
      (error) => errorResult(error, file, test.name),
    );
  }
}

import assert from 'node:assert/strict';

/** The bench has exactly one finding: of this check, at this label, and in these words. Returns it. */
export function assertFinding(bench, check, label, words) {
  const { all } = bench.chip.findings;
  assert.deepEqual(
    all.map(({ check, pc }) => [check, pc]),
    [[check, bench.labels[label]]],
    `not one ${check} at ${label} (${bench.labels[label]}): ${JSON.stringify(all, undefined, 2)}`,
  );
  assert.match(all[0].message, words);
  return all[0];
}

export function assertQuiet(bench) {
  assert.deepEqual(
    bench.chip.findings.all.map(({ message }) => message),
    [],
  );
}

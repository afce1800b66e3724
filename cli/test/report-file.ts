import { closeSync, writeFileSync } from 'node:fs';
import { parseNamed } from '../../support/input-error';
import { createOutput, writeError } from '../../support/output-file';

/** Empties the file before any test runs, so that no stale report outlives a run that was cut short. */
export function openReport(option: string, path: string | undefined, signature: string) {
  return parseNamed(option, path, (file) => {
    const descriptor = createOutput(file, signature);
    return (text: string): void => {
      try {
        writeFileSync(descriptor, text);
        closeSync(descriptor);
      } catch (error) {
        throw writeError(file, error);
      }
    };
  });
}

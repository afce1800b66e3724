import { formatFrequency } from '../support/format';
import { InputError } from '../support/input-error';

const LOWEST_HZ = 1;
const HIGHEST_HZ = 18_000_000;

export function checkedClkin(hertz: number): number {
  if (hertz >= LOWEST_HZ && hertz <= HIGHEST_HZ) return hertz;
  throw new InputError(
    `An external clock of ${formatFrequency(hertz)} is not possible. ` +
      `Choose one from ${formatFrequency(LOWEST_HZ)} to ${formatFrequency(HIGHEST_HZ)}.`,
  );
}

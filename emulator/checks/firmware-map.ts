import { manualHex } from '../../support/format';

/** What the checks want to know from the build's debug information. */
export interface FirmwareMap {
  /** `main.c:14`, or else an address. */
  placeOf(address: number): string;
  /** The name of the function, or of the assembly routine, that holds this address. */
  routineOf(address: number): string | undefined;
}

export const NO_DEBUG_INFORMATION: FirmwareMap = {
  placeOf: (address) => `The instruction at ${manualHex(address, 4)}`,
  routineOf: () => undefined,
};

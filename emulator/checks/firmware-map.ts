import { manualHex } from '../../support/format';

/** What the checks want to know from the build's debug information. */
export interface FirmwareMap {
  /** `main.c:14`, or else an address. */
  placeOf(address: number): string;
}

export const NO_DEBUG_INFORMATION: FirmwareMap = {
  placeOf: (address) => `The instruction at ${manualHex(address, 4)}`,
};

import { NO_DEBUG_INFORMATION, type FirmwareMap } from '../emulator/checks/firmware-map';
import type { ProgramIndex } from '../firmware/program-index';
import { baseNameOf } from '../firmware/sources/folders';

/** Tells the emulator's checks what the build knows. */
export function firmwareMapOf(index: ProgramIndex): FirmwareMap {
  return {
    ...NO_DEBUG_INFORMATION,
    placeOf(address) {
      const range = index.lineAt(address);
      if (!range) return NO_DEBUG_INFORMATION.placeOf(address);
      return `${baseNameOf(range.file.path ?? range.file.name)}:${range.line}`;
    },
  };
}

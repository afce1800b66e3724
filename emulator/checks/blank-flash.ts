import { ERASED_BYTE } from '../../chip/memory';
import type { Memory } from '../cpu/memory';

/** FFh is `MOV R7,A`, which no program repeats this often. */
const PADDING_BYTES = 8;

/** True where the firmware has nothing, even if its file is padded with FFh there. */
export function isBlank(memory: Memory, address: number): boolean {
  if (!memory.isProgrammed(address)) return true;
  for (let offset = 0; offset < PADDING_BYTES; offset++) {
    if (memory.codeAt(address + offset) !== ERASED_BYTE) return false;
  }
  return true;
}

import { CodeSpace } from '../image/code-space';
import type { KeilBuild } from './build';
import { readOmf2 } from './omf2';
import { readOmf51 } from './omf51';
import { recordsOf } from './records';

const OMF51_END = 0x04;
const OMF2_END = 0xc6;

export function readKeilObject(bytes: Uint8Array, file: string): { build: KeilBuild; code: CodeSpace } {
  const records = recordsOf(bytes, file, [OMF51_END, OMF2_END]);
  const code = new CodeSpace();
  const read = records.at(-1)?.type === OMF2_END ? readOmf2 : readOmf51;
  return { build: read(records, code, file), code };
}

import { decodeInstruction } from '../chip/instructions';
import type { Mnemonic } from '../chip/instructions';
import { ERASED_BYTE } from '../chip/memory';

export interface Flow {
  readonly length: number;
  /** Whether the next instruction can follow, at once or after a call. */
  readonly continues: boolean;
  readonly isCall: boolean;
  /** Of a call, jump or branch that names one. */
  readonly target?: number;
}

const NEVER_CONTINUES = new Set<Mnemonic>(['AJMP', 'LJMP', 'SJMP', 'JMP', 'RET', 'RETI']);

/** Where control can go from the instruction at an address. */
export function flowAt(code: Uint8Array, address: number): Flow {
  const { form, operands } = decodeInstruction((at) => code[at] ?? ERASED_BYTE, address);
  return {
    length: form?.bytes ?? 1,
    continues: form !== undefined && !NEVER_CONTINUES.has(form.mnemonic),
    isCall: form?.mnemonic === 'ACALL' || form?.mnemonic === 'LCALL',
    target: operands.find(({ kind }) => kind === 'rel' || kind === 'addr11' || kind === 'addr16')?.value,
  };
}

/** The instructions that follow each other from `start` and begin before `end`. */
export function* instructionsBetween(code: Uint8Array, start: number, end: number): Generator<[number, Flow]> {
  for (let address = start; address < Math.min(end, code.length);) {
    const flow = flowAt(code, address);
    yield [address, flow];
    address += flow.length;
  }
}

/** Where the code that runs on from `start` ends in a jump or a return, or else `limit`. */
export function endOfRun(code: Uint8Array, start: number, limit: number): number {
  for (const [address, { continues, length }] of instructionsBetween(code, start, limit)) {
    if (!continues) return Math.min(address + length, limit);
  }
  return limit;
}

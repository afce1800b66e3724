import { ACC, B, DPH, DPL } from '../../chip/cpu';
import { decodeInstruction, type Operand } from '../../chip/instructions';
import type { Storage } from '../program';

/** Where SDCC passes the first parameter, low byte first. */
export const FIRST_PARAMETER_SFRS = [DPL, DPH, B, ACC];

const addressOf = ({ kind, value }: Operand): number | undefined =>
  kind === 'A' ? ACC : kind === 'direct' ? value : undefined;

/** The registers to which a function's first instructions move a first parameter of so many bytes, if they do. */
export function firstParameterStorage(code: Uint8Array, entry: number, size: number): Storage | undefined {
  const registers: number[] = [];
  let address = entry;
  for (const sfr of FIRST_PARAMETER_SFRS.slice(0, size)) {
    const { form, operands, next } = decodeInstruction((at) => code[at], address);
    if (form?.mnemonic !== 'MOV' || operands[0].kind !== 'Rn' || addressOf(operands[1]) !== sfr) return undefined;
    registers.push(operands[0].value);
    address = next;
  }
  return { kind: 'registers', registers };
}

import { flowAt } from '../chip/flow';
import { decodeInstruction } from '../chip/instructions';
import { FIRST_SFR } from '../chip/memory';
import { instructionsBetween, isVector } from './code-flow';
import type { ProgramIndex } from './program-index';
import { endOfPrologue } from './values';

/** SP, DPL, DPH, PSW, ACC and B. */
const CPU_SFRS = [0x81, 0x82, 0x83, 0xd0, 0xe0, 0xf0];

/** Where to stop for a function: at its first statement, when its parameters can be read. */
export function firstStatementOf(index: ProgramIndex, entry: number): number {
  const routine = index.routineAt(entry);
  if (routine?.entry !== entry) return entry;
  const body = endOfPrologue(index, routine);
  const isLine = body < routine.end && index.lineAt(body)?.start === body;
  return isLine && !hasEffect(index, entry, body) ? body : entry;
}

/** An optimiser can merge a first statement such as `SBUF = c` into the code of the function's header. */
function hasEffect({ program }: ProgramIndex, start: number, end: number): boolean {
  const { code } = program.image;
  const isGlobal = (address: number): boolean =>
    program.globals.some(
      ({ storage }) => storage.kind === 'memory' && storage.space === 'data' && storage.address === address,
    );
  return [...instructionsBetween(code, start, end)].some(([address]) => {
    const { form, operands } = decodeInstruction((at) => code[at], address);
    if (form?.mnemonic !== 'MOV' || operands[0].kind !== 'direct') return false;
    const { value } = operands[0];
    return value < FIRST_SFR ? isGlobal(value) : !CPU_SFRS.includes(value);
  });
}

/** A C function may begin with a loop, and going round that does not enter the function again. */
export function loopsBack(index: ProgramIndex, from: number, to: number): boolean {
  if (index.lineAt(to)?.file.language !== 'c' || from < to || index.routineAt(from) !== index.routineAt(to))
    return false;
  return !flowAt(index.program.image.code, from).isCall;
}

/** A compiler's jump at a vector has no line of its own, so the handler that it leads to stands for it. */
export function pastVector(index: ProgramIndex, address: number): number {
  if (!isVector(address) || index.lineAt(address)) return address;
  const { continues, target } = flowAt(index.program.image.code, address);
  return !continues && target !== undefined && index.lineAt(target) ? target : address;
}

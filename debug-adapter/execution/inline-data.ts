import { DPH } from '../../chip/cpu';
import type { Instruction } from '../../chip/instructions';
import type { CallFrame } from '../../emulator/cpu/call-frames';
import type { Cpu } from '../../emulator/cpu/cpu';

/**
 * A subroutine may pop its return address to read the text or table that follows the call, as a print routine or
 * Keil's `switch` does. It has then left the call stack, but has not returned.
 */
export class InlineDataCall {
  private isLeaving = false;

  private constructor(
    private readonly cpu: Cpu,
    private readonly call: CallFrame,
  ) {}

  /** If this is the instruction that takes the innermost return address into DPTR. */
  static beginningAt({ form, operands }: Instruction, cpu: Cpu): InlineDataCall | undefined {
    if (form?.mnemonic !== 'POP' || operands[0].value !== DPH) return undefined;
    const [call] = cpu.callStack();
    return call?.stackPointer === cpu.stackPointer ? new InlineDataCall(cpu, call) : undefined;
  }

  /** To be told of each instruction that follows. True for the first one after the subroutine. */
  hasEndedAt({ form }: Instruction): boolean {
    if (this.isLeaving) return true;
    if (form?.mnemonic !== 'JMP' && form?.mnemonic !== 'RET') return false;
    const { stackPointer, origin } = this.call;
    const isInCallee = this.cpu
      .callStack()
      .some((frame) => frame.stackPointer >= stackPointer && frame.origin !== origin);
    this.isLeaving = !isInCallee;
    return false;
  }
}

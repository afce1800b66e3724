import type { Instruction } from '../../chip/instructions';
import type { Machine } from '../../emulator/machine';
import { pastVector } from '../../firmware/function-entry';
import type { LineRange } from '../../firmware/program';
import type { ProgramIndex } from '../../firmware/program-index';
import { isSameLine, StepContext } from './step-context';
import type { Stop, StopRule, Triggers } from './stop-rule';

export type StepKind = 'in' | 'over' | 'out';

const STEP: Stop = { reason: 'step' };

/** A loop that nothing ends: stepping over it would never stop. */
function jumpsToItself({ form, operands, address }: Instruction): boolean {
  return form !== undefined && ['SJMP', 'AJMP', 'LJMP'].includes(form.mnemonic) && operands[0].value === address;
}

/** The goal of one step. Interrupt handlers that come in between run through. */
export class Step implements StopRule {
  private readonly context: StepContext;
  private readonly firstLine: LineRange | undefined;
  private readonly byInstruction: boolean;
  /** Asleep, or with an interrupt due, the CPU has yet to arrive at the instruction that the user sees. */
  private awaitsFirstArrival: boolean;
  private hasReturned = false;

  constructor(
    private readonly machine: Machine,
    private readonly index: ProgramIndex,
    private readonly kind: StepKind,
    byInstruction: boolean,
  ) {
    this.context = new StepContext(machine, index);
    this.firstLine = index.lineAt(pastVector(index, machine.chip.cpu.pc));
    this.byInstruction = byInstruction || index.program.lines.length === 0;
    this.awaitsFirstArrival = !machine.aboutToExecute;
  }

  arm(triggers: Triggers) {
    const { cpu, resets } = this.machine.chip;
    const entersAnything = this.kind === 'in' || this.byInstruction || !this.firstLine;
    return [
      cpu.addTrap({
        covers: ({ address }) => entersAnything || this.context.mayReach(address),
        onArrival: (instruction) => {
          if (this.endsAt(instruction)) triggers.now({ decide: () => STEP });
        },
      }),
      resets.occurred.on((cause) => triggers.now({ decide: () => ({ ...STEP, description: `Reset by ${cause}` }) })),
    ];
  }

  /** SDCC calls through a pointer by way of a few instructions within the calling line. */
  private callsThroughPointer(address: number): boolean {
    const line = this.index.lineAt(address);
    return line?.file.language === 'c' && isSameLine(line, this.firstLine) && address !== line.start;
  }

  private endsAt(instruction: Instruction): boolean {
    const { kind, context } = this;
    const relation = context.relation();
    if (relation === 'interrupt') return false;
    if (this.awaitsFirstArrival) return (this.awaitsFirstArrival = false);
    if (relation === 'caller') {
      this.hasReturned = true;
      context.adoptPresentFrame();
    }
    if (kind === 'out' && !this.hasReturned) return false;
    if (this.byInstruction) return relation !== 'callee' || kind === 'in';

    const line = this.index.lineAt(instruction.address);
    if (relation === 'callee') {
      const enters = kind === 'in' || (kind === 'over' && !this.firstLine);
      return enters && line !== undefined && !this.callsThroughPointer(instruction.address);
    }
    if (jumpsToItself(instruction)) return true;
    if (!line) return false;
    if (this.hasReturned || !isSameLine(line, this.firstLine)) return true;
    return kind === 'in' && line.file.language === 'assembly' && instruction.address === line.start;
  }
}

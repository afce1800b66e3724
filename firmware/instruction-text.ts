import type { Instruction, Operand } from '../chip/instructions';
import { bitName, findBits, registerAt } from '../chip/lookup';
import { byteOfBit, FIRST_SFR } from '../chip/memory';
import type { Part } from '../chip/types';
import { cHex } from '../support/format';
import type { Routine } from './program';
import type { ProgramIndex } from './program-index';

const MNEMONIC_COLUMNS = 6;

/** Writes instructions with the names that the program and the chip give to addresses. */
export class InstructionWriter {
  constructor(
    private readonly index: ProgramIndex,
    private readonly part: Part,
  ) {}

  text({ address, opcode, form, operands }: Instruction): string {
    if (!form) return dataText([opcode]);
    const routine = this.index.routineAt(address);
    const texts = operands.map((operand) => this.operandText(operand, routine));
    return `${form.mnemonic.padEnd(MNEMONIC_COLUMNS)}${texts.join(',')}`.trimEnd();
  }

  private operandText({ kind, value }: Operand, routine?: Routine): string {
    switch (kind) {
      case 'Rn':
        return `R${value}`;
      case '@Ri':
        return `@R${value}`;
      case 'direct':
        return this.directName(value, routine);
      case 'bit':
        return this.bitText(value, routine);
      case '/bit':
        return `/${this.bitText(value, routine)}`;
      case '#data':
        return `#${cHex(value)}`;
      case '#data16':
        return `#${withName(value, this.index.constantNameAt(value))}`;
      case 'rel':
      case 'addr11':
      case 'addr16':
        return withName(value, this.index.labelAt(value));
      default:
        return kind;
    }
  }

  private directName(address: number, routine?: Routine): string {
    const name = address < FIRST_SFR ? this.index.ramNameAt(address, routine) : registerAt(this.part, address)?.name;
    return name ?? cHex(address);
  }

  /** The program's own name comes first: `LED` says more than `P1_0`. */
  private bitText(address: number, routine?: Routine): string {
    const { globals, registerNames = [] } = this.index.program;
    const chipName = bitName(this.part, address);
    const own = [...(routine?.locals ?? []), ...globals, ...registerNames].filter(
      ({ storage }) => storage.kind === 'memory' && storage.space === 'bit' && storage.address === address,
    );
    const name = own.find(({ name }) => !findBits(this.part, name))?.name ?? chipName;
    return name ?? `${this.directName(byteOfBit(address), routine)}.${address & 7}`;
  }
}

function withName(address: number, name: string | undefined): string {
  return name === undefined ? cHex(address, 4) : `${name} (${cHex(address, 4)})`;
}

export function dataText(bytes: readonly number[]): string {
  return `${'DB'.padEnd(MNEMONIC_COLUMNS)}${bytes.map((byte) => cHex(byte)).join(',')}`;
}

export type OperandKind =
  | 'A'
  | 'AB'
  | 'C'
  | 'DPTR'
  | 'Rn'
  | '@Ri'
  | '@DPTR'
  | '@A+DPTR'
  | '@A+PC'
  | 'direct'
  | 'bit'
  | '/bit'
  | '#data'
  | '#data16'
  | 'rel'
  | 'addr11'
  | 'addr16';

export type Mnemonic =
  | 'ACALL'
  | 'ADD'
  | 'ADDC'
  | 'AJMP'
  | 'ANL'
  | 'CJNE'
  | 'CLR'
  | 'CPL'
  | 'DA'
  | 'DEC'
  | 'DIV'
  | 'DJNZ'
  | 'INC'
  | 'JB'
  | 'JBC'
  | 'JC'
  | 'JMP'
  | 'JNB'
  | 'JNC'
  | 'JNZ'
  | 'JZ'
  | 'LCALL'
  | 'LJMP'
  | 'MOV'
  | 'MOVC'
  | 'MOVX'
  | 'MUL'
  | 'NOP'
  | 'ORL'
  | 'POP'
  | 'PUSH'
  | 'RET'
  | 'RETI'
  | 'RL'
  | 'RLC'
  | 'RR'
  | 'RRC'
  | 'SETB'
  | 'SJMP'
  | 'SUBB'
  | 'SWAP'
  | 'XCH'
  | 'XCHD'
  | 'XRL';

/** One row of the instruction table, such as `ADD A,Rn`. */
export interface InstructionForm {
  readonly mnemonic: Mnemonic;
  readonly operands: readonly OperandKind[];
  /** The lowest of its opcodes; `Rn`, `@Ri` and `addr11` take part of the opcode byte. */
  readonly opcode: number;
  readonly bytes: number;
  /** Machine cycles, of two CCLK each. */
  readonly cycles: number;
}

const OPERAND_BYTES: Partial<Record<OperandKind, number>> = {
  direct: 1,
  bit: 1,
  '/bit': 1,
  '#data': 1,
  rel: 1,
  addr11: 1,
  '#data16': 2,
  addr16: 2,
};

function form(opcode: number, cycles: number, mnemonic: Mnemonic, ...operands: OperandKind[]): InstructionForm {
  const bytes = operands.reduce((sum, operand) => sum + (OPERAND_BYTES[operand] ?? 0), 1);
  return { mnemonic, operands, opcode, bytes, cycles };
}

/** Columns 5 to F of an opcode row differ only in how they reach RAM. */
function ramForms(row: number, cycles: number, mnemonic: Mnemonic, ...before: OperandKind[]): InstructionForm[] {
  return [
    form(row + 5, cycles, mnemonic, ...before, 'direct'),
    form(row + 6, cycles, mnemonic, ...before, '@Ri'),
    form(row + 8, cycles, mnemonic, ...before, 'Rn'),
  ];
}

function arithmeticForms(row: number, mnemonic: Mnemonic): InstructionForm[] {
  return [form(row + 4, 1, mnemonic, 'A', '#data'), ...ramForms(row, 1, mnemonic, 'A')];
}

function logicForms(row: number, mnemonic: Mnemonic): InstructionForm[] {
  return [
    form(row + 2, 1, mnemonic, 'direct', 'A'),
    form(row + 3, 2, mnemonic, 'direct', '#data'),
    ...arithmeticForms(row, mnemonic),
  ];
}

const MOV_DIRECT_DIRECT = 0x85;

/** The one opcode that the 80C51 leaves undefined. */
export const UNDEFINED_OPCODE = 0xa5;

export const INSTRUCTION_FORMS: readonly InstructionForm[] = [
  ...arithmeticForms(0x20, 'ADD'),
  ...arithmeticForms(0x30, 'ADDC'),
  ...arithmeticForms(0x90, 'SUBB'),
  form(0x04, 1, 'INC', 'A'),
  ...ramForms(0x00, 1, 'INC'),
  form(0xa3, 2, 'INC', 'DPTR'),
  form(0x14, 1, 'DEC', 'A'),
  ...ramForms(0x10, 1, 'DEC'),
  form(0xa4, 4, 'MUL', 'AB'),
  form(0x84, 4, 'DIV', 'AB'),
  form(0xd4, 1, 'DA', 'A'),

  ...logicForms(0x40, 'ORL'),
  ...logicForms(0x50, 'ANL'),
  ...logicForms(0x60, 'XRL'),
  form(0xe4, 1, 'CLR', 'A'),
  form(0xf4, 1, 'CPL', 'A'),
  form(0x03, 1, 'RR', 'A'),
  form(0x13, 1, 'RRC', 'A'),
  form(0x23, 1, 'RL', 'A'),
  form(0x33, 1, 'RLC', 'A'),
  form(0xc4, 1, 'SWAP', 'A'),

  form(0x74, 1, 'MOV', 'A', '#data'),
  ...ramForms(0xe0, 1, 'MOV', 'A'),
  form(0x75, 2, 'MOV', 'direct', '#data'),
  form(0xf5, 1, 'MOV', 'direct', 'A'),
  ...ramForms(0x80, 2, 'MOV', 'direct'),
  form(0x76, 1, 'MOV', '@Ri', '#data'),
  form(0xa6, 2, 'MOV', '@Ri', 'direct'),
  form(0xf6, 1, 'MOV', '@Ri', 'A'),
  form(0x78, 1, 'MOV', 'Rn', '#data'),
  form(0xa8, 2, 'MOV', 'Rn', 'direct'),
  form(0xf8, 1, 'MOV', 'Rn', 'A'),
  form(0x90, 2, 'MOV', 'DPTR', '#data16'),
  form(0x83, 2, 'MOVC', 'A', '@A+PC'),
  form(0x93, 2, 'MOVC', 'A', '@A+DPTR'),
  form(0xe0, 2, 'MOVX', 'A', '@DPTR'),
  form(0xe2, 2, 'MOVX', 'A', '@Ri'),
  form(0xf0, 2, 'MOVX', '@DPTR', 'A'),
  form(0xf2, 2, 'MOVX', '@Ri', 'A'),
  form(0xc0, 2, 'PUSH', 'direct'),
  form(0xd0, 2, 'POP', 'direct'),
  ...ramForms(0xc0, 1, 'XCH', 'A'),
  form(0xd6, 1, 'XCHD', 'A', '@Ri'),

  form(0xc3, 1, 'CLR', 'C'),
  form(0xc2, 1, 'CLR', 'bit'),
  form(0xd3, 1, 'SETB', 'C'),
  form(0xd2, 1, 'SETB', 'bit'),
  form(0xb3, 1, 'CPL', 'C'),
  form(0xb2, 1, 'CPL', 'bit'),
  form(0x82, 2, 'ANL', 'C', 'bit'),
  form(0xb0, 2, 'ANL', 'C', '/bit'),
  form(0x72, 2, 'ORL', 'C', 'bit'),
  form(0xa0, 2, 'ORL', 'C', '/bit'),
  form(0xa2, 1, 'MOV', 'C', 'bit'),
  form(0x92, 2, 'MOV', 'bit', 'C'),

  form(0x11, 2, 'ACALL', 'addr11'),
  form(0x12, 2, 'LCALL', 'addr16'),
  form(0x22, 2, 'RET'),
  form(0x32, 2, 'RETI'),
  form(0x01, 2, 'AJMP', 'addr11'),
  form(0x02, 2, 'LJMP', 'addr16'),
  form(0x80, 2, 'SJMP', 'rel'),
  form(0x73, 2, 'JMP', '@A+DPTR'),
  form(0x40, 2, 'JC', 'rel'),
  form(0x50, 2, 'JNC', 'rel'),
  form(0x60, 2, 'JZ', 'rel'),
  form(0x70, 2, 'JNZ', 'rel'),
  form(0x10, 2, 'JBC', 'bit', 'rel'),
  form(0x20, 2, 'JB', 'bit', 'rel'),
  form(0x30, 2, 'JNB', 'bit', 'rel'),
  form(0xb4, 2, 'CJNE', 'A', '#data', 'rel'),
  form(0xb5, 2, 'CJNE', 'A', 'direct', 'rel'),
  form(0xb6, 2, 'CJNE', '@Ri', '#data', 'rel'),
  form(0xb8, 2, 'CJNE', 'Rn', '#data', 'rel'),
  form(0xd5, 2, 'DJNZ', 'direct', 'rel'),
  form(0xd8, 2, 'DJNZ', 'Rn', 'rel'),
  form(0x00, 1, 'NOP'),
];

const FORM_BY_OPCODE: (InstructionForm | undefined)[] = new Array<undefined>(256).fill(undefined);
for (const form of INSTRUCTION_FORMS) {
  const has = (kind: OperandKind): boolean => form.operands.includes(kind);
  const variants = has('Rn') || has('addr11') ? 8 : has('@Ri') ? 2 : 1;
  for (let index = 0; index < variants; index++)
    FORM_BY_OPCODE[form.opcode + (has('addr11') ? index << 5 : index)] = form;
}

export function formOf(opcode: number): InstructionForm | undefined {
  return FORM_BY_OPCODE[opcode];
}

export interface Operand {
  readonly kind: OperandKind;
  /** The register's number, the address, the constant or a jump's absolute target; 0 where the kind says it all. */
  readonly value: number;
}

export interface Instruction {
  readonly address: number;
  readonly opcode: number;
  /** Absent for the undefined opcode, which is one byte long. */
  readonly form?: InstructionForm;
  /** In assembler order. */
  readonly operands: readonly Operand[];
  /** The address after it. */
  readonly next: number;
}

export function decodeInstruction(codeAt: (address: number) => number, address: number): Instruction {
  const opcode = codeAt(address);
  const form = formOf(opcode);
  const next = (address + (form?.bytes ?? 1)) & 0xffff;
  let cursor = address;
  const nextByte = (): number => codeAt(++cursor & 0xffff);
  const valueOf = (kind: OperandKind): number => {
    if (kind === 'Rn') return opcode & 7;
    if (kind === '@Ri') return opcode & 1;
    if (kind === 'rel') return (next + ((nextByte() << 24) >> 24)) & 0xffff;
    if (kind === 'addr11') return (next & 0xf800) | ((opcode >> 5) << 8) | nextByte();
    if (OPERAND_BYTES[kind] === 2) return (nextByte() << 8) | nextByte();
    return OPERAND_BYTES[kind] === 1 ? nextByte() : 0;
  };
  const operands = (form?.operands ?? []).map((kind) => ({ kind, value: valueOf(kind) }));
  // This one is encoded source first.
  if (opcode === MOV_DIRECT_DIRECT) operands.reverse();
  return { address, opcode, form, operands, next };
}

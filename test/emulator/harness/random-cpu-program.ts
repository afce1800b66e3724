import { INSTRUCTION_FORMS } from '../../../chip/instructions';

const PAGES = 8;
const UNITS_PER_PAGE = 14;
/** Operands stay below this, clear of the checksum and the stack. */
const DATA_END = 0x70;
const CPU_REGISTERS = ['ACC', 'B', 'PSW', 'DPL', 'DPH'];
/** The values at which flags change. */
const EDGES = [0, 1, 0x0f, 0x10, 0x7f, 0x80, 0x99, 0x9a, 0xff];

const START = `
  MOV R0,#0FFh
  fill: MOV A,R0 | MOV B,#157 | MUL AB | MOV @R0,A | DJNZ R0,fill
  MOV SP,#0D0h | LJMP page0`;

/**
 * Folds the CPU's registers into 70h to 73h, so that a wrong result counts even if it is overwritten.
 * It writes A first because ucsim, unlike the manual, lets a value written to P stand until then.
 */
const FOLD = `
  fold: XRL A,#0 | PUSH PSW | PUSH ACC | XRL 70h,A | MOV A,PSW | ADD A,70h | RL A | MOV 70h,A | ADD A,71h | MOV 71h,A
  MOV A,B | XRL A,DPL | ADD A,DPH | ADD A,72h | RL A | MOV 72h,A | POP ACC | POP PSW | RET`;

function unitFor({ mnemonic, operands }, random, label) {
  const byte = () => (random.below(2) ? random.pick(EDGES) : random.below(256));
  const pointer = random.below(2);
  const page = random.below(PAGES);
  const text = (kind) =>
    ({
      Rn: () => `R${random.below(8)}`,
      '@Ri': () => `@R${pointer}`,
      direct: () => (random.below(3) ? random.below(DATA_END) : random.pick(CPU_REGISTERS)),
      bit: () => (random.below(2) ? random.below(0x80) : `${random.pick(['ACC', 'B', 'PSW'])}.${random.below(8)}`),
      '/bit': () => `/${text('bit')}`,
      '#data': () => `#${byte()}`,
      '#data16': () => `#${(byte() << 8) | byte()}`,
      rel: () => label,
    })[kind]?.() ?? kind;
  const instruction = `${mnemonic} ${operands.map(text).join(',')}`;
  const aim = operands.includes('@Ri') ? `MOV R${pointer},#${random.pick([0, 0x80]) + random.below(0x30)} |` : '';

  if (mnemonic.endsWith('CALL')) return `${mnemonic} return${page}`;
  if (mnemonic.startsWith('RET')) return `LCALL ${label}r | SJMP ${label} | ${label}r: ${mnemonic} | ${label}:`;
  if (/^[AL]?JMP$/.test(mnemonic))
    return `MOV DPTR,#${label}-3 | ${mnemonic === 'JMP' ? 'LJMP' : mnemonic} jump${page} | ${label}:`;
  // The chip has no external memory and reads FFh there, so the peer's is kept full of FFh.
  if (mnemonic === 'MOVX') return `${aim} MOV A,#${operands[0] === 'A' ? 0 : 0xff} | ${instruction}`;
  if (mnemonic === 'MOVC') return `MOV DPTR,#${random.below(0x700)} | ANL A,#7 | ${instruction}`;
  // The result of a division by zero is undefined.
  if (mnemonic === 'DIV') return `MOV B,#${1 + random.below(255)} | ${instruction}`;
  if (operands.includes('rel')) return `${aim} ${instruction} | INC 73h | ${label}:`;
  return `${aim} ${operands[0] === 'A' && random.below(2) ? `MOV A,#${byte()} |` : ''} ${instruction}`;
}

/** Assembly for any 80C51 that runs random instructions of every kind, on every page of the flash, up to `done`. */
export function randomCpuProgram(random) {
  const pages = random.list(PAGES, (page) => {
    const units = random.list(
      page === 0 ? UNITS_PER_PAGE - 4 : UNITS_PER_PAGE,
      (index) => `${unitFor(random.pick(INSTRUCTION_FORMS), random, `unit${page}_${index}`)} | ACALL fold`,
    );
    return `
      ORG ${page === 0 ? 0x40 : page * 0x100} | page${page}: ${units.join('\n')}
      ${page + 1 < PAGES ? `LJMP page${page + 1}` : 'done: SJMP $'}
      ORG ${page * 0x100 + 0xfc} | return${page}: RET | jump${page}: MOV A,#3 | JMP @A+DPTR`;
  });
  return [START, FOLD, ...pages].join('\n');
}

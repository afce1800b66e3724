// The chip's manual as Markdown, for hovers, tooltips and the register reference.
import { cHex, listOf, manualHex } from '../support/format';
import { bitRangeOf, decodeField, formatFieldValue } from './decode';
import { findBits, findPin, nameOfBit } from './lookup';
import type { Access, Field, Grade, InterruptSource, Part, Register, RegisterBits } from './types';

/** The word that marks a fact which is not from this part's own manual. */
export const GRADE_WORDS: Readonly<Record<Grade, string>> = {
  manual: '',
  family: 'sibling',
  field: 'reported',
  assumed: 'assumed',
};

const ACCESS_WORDS: Record<Access, string> = {
  'read-write': '',
  'read-only': 'read-only',
  'write-only': 'write-only',
  'write-0-to-clear': 'write 0 to clear',
  'write-1-to-clear': 'write 1 to clear',
};

const POSITIONS = [7, 6, 5, 4, 3, 2, 1, 0];

/** A field with more values than this lists them in a table of their own. */
const MOST_INLINE_VALUES = 8;

const marked = (text: string, grade: Grade) => (grade === 'manual' ? text : `${text} _(${GRADE_WORDS[grade]})_`);
/** A hover's tables have neither lines nor padding, so this is what keeps their cells apart. */
const boxed = (text: string) => `\`${text}\``;
const warning = (trap: string) => `⚠ ${trap}`;
const facts = (...items: (string | undefined)[]) => items.filter(Boolean).join(' · ');

export function paragraphs(...blocks: (string | undefined)[]): string {
  return blocks.filter(Boolean).join('\n\n');
}

export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[], rule = ':--'): string {
  const line = (cells: readonly string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length === 0 ? '' : [head, head.map(() => rule), ...rows].map(line).join('\n');
}

function bitDiagram(register: Register): string {
  if (!register.fields.some(({ mask }) => mask !== 0xff)) return '';
  const fieldAt = (position: number) => register.fields.find(({ mask }) => mask & (1 << position));
  const names = POSITIONS.map((position) => nameOfBit(register, position) ?? fieldAt(position)?.name ?? '–');
  return markdownTable(POSITIONS.map(String), [names.map(boxed)], ':-:');
}

function valueTable(field: Field): string {
  const rows = field.values.map(({ value, meaning }) => [formatFieldValue(field, value), meaning]);
  return markdownTable(['Value', 'Meaning'], rows);
}

function fieldLine(field: Field, register: Register): string {
  const inline = field.values.length <= MOST_INLINE_VALUES ? field.values : [];
  const values = inline.map(({ value, meaning }) => `${value} = ${meaning}`).join('; ');
  const access = field.access === register.access ? '' : ACCESS_WORDS[field.access];
  const text = [field.description, values && `${values}.`, access && `(${access})`].filter(Boolean).join(' ');
  const name = [field.name, ...field.aliases].join(', ');
  return `- **${name}** (${bitRangeOf(field)}): ${field.grade === register.grade ? text : markedAs(text, field.grade)}`;
}

/** Also says "manual", for a bit that is surer than its register. */
function markedAs(text: string, grade: Grade): string {
  return `${text} _(${GRADE_WORDS[grade] || grade})_`;
}

function resetText({ reset, resetGrade, survivesResetMask }: Register): string {
  return marked(`reset ${manualHex(reset)}${survivesResetMask === 0xff ? ' at power-on only' : ''}`, resetGrade);
}

function registerHeading(register: Register): string {
  return `**${register.name}** · ${register.title}`;
}

/** Everything about a register but its heading. */
export function registerBody(register: Register): string {
  const commands = register.commands.map(({ value, meaning }) => [manualHex(value), meaning]);
  return paragraphs(
    facts(
      `SFR \`${cHex(register.address)}\``,
      resetText(register),
      register.bitAddressable ? 'bit-addressable' : 'not bit-addressable',
      ACCESS_WORDS[register.access],
    ),
    marked(register.description, register.grade),
    ...register.traps.map(warning),
    bitDiagram(register),
    register.fields.map((field) => fieldLine(field, register)).join('\n'),
    ...register.fields.filter(({ values }) => values.length > MOST_INLINE_VALUES).map(valueTable),
    markdownTable(['Write', 'Meaning'], commands),
  );
}

export function registerMarkdown(register: Register): string {
  return paragraphs(registerHeading(register), registerBody(register));
}

function pinText(part: Part, field: Field): string | undefined {
  const pin = field.pin === undefined ? undefined : findPin(part, field.pin);
  if (!pin) return undefined;
  const functions = pin.functions.length > 0 ? `, also ${listOf(pin.functions, 'and')}` : '';
  return `${pin.name} is pin ${pin.number} of the ${part.name}${functions}.`;
}

export function bitsMarkdown(part: Part, { register, field, lsb, mask }: RegisterBits): string {
  const single = mask === 1 << lsb;
  const name = (single && nameOfBit(register, lsb)) || field.name;
  const address = register.bitAddressable ? `bit address \`${cHex(register.address + lsb)}\`` : 'not bit-addressable';
  const source = part.interrupts.find(({ flags }) => flags.includes(field.name));
  return paragraphs(
    `**${name}** · ${register.name}.${single ? lsb : bitRangeOf(field)} · ${register.title}`,
    facts(
      `SFR \`${cHex(register.address)}\``,
      `mask \`${cHex(mask)}\``,
      single || !register.bitAddressable ? address : undefined,
      marked(`reset ${(register.reset & mask) >> lsb}`, register.resetGrade),
      ACCESS_WORDS[field.access],
    ),
    (mask === field.mask ? '' : `Bit ${lsb - field.lsb} of **${field.name}**. `) +
      marked(field.description, field.grade),
    ...field.traps.map(warning),
    valueTable(field),
    pinText(part, field),
    source && `A flag of interrupt ${source.number}, which ${source.enable} enables.`,
  );
}

export function interruptMarkdown(part: Part, source: InterruptSource): string {
  const located = (name: string) => {
    const bits = findBits(part, name);
    return bits ? `${name} (${bits.register.name}.${bits.lsb})` : name;
  };
  const rows = [
    ['Enable', `${located(source.enable)} and EA`],
    ['Flag', listOf(source.flags.map(located), 'or')],
    ['Priority', `${located(source.priorityHigh)}, ${located(source.priority)}; rank ${source.rank} within a level`],
    ['Ends Power-down', source.wakesFromPowerDown ? 'yes' : 'no'],
  ];
  return paragraphs(
    `**Interrupt ${source.number}** · ${source.title}`,
    markdownTable(['Vector', `\`${cHex(source.vector, 4)}\``], rows),
    ...(findBits(part, source.enable)?.field.traps ?? []).map(warning),
  );
}

/** A value field by field. `known` marks the bits to show; a field that it only partly covers is shown bit by bit. */
export function valueMarkdown(register: Register, value: number, known = 0xff): string {
  const rows = register.fields.flatMap((field) => {
    if ((field.mask & known) === field.mask) {
      const decoded = decodeField(field, value);
      const setting = boxed(`${field.name} = ${formatFieldValue(field, decoded.value)}`);
      return [[bitRangeOf(field), decoded.value === 0 ? setting : `**${setting}**`, decoded.meaning ?? '']];
    }
    return POSITIONS.filter((position) => field.mask & known & (1 << position)).map((position) => [
      String(position),
      boxed(`${nameOfBit(register, position) ?? field.name} = ${(value >> position) & 1}`),
      `part of ${field.name}`,
    ]);
  });
  return markdownTable(['Bit', 'Field', 'Meaning'], rows);
}

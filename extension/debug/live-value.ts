import type { Field, Register } from '../../chip/types';
import { cHex } from '../../support/format';

function decode({ name, mask, lsb, values }: Field, registerValue: number): string {
  const value = (registerValue & mask) >> lsb;
  const meaning = values.find((known) => known.value === value)?.meaning;
  return `\`${name} = ${value}\`${meaning ? ` ${meaning}` : ''}`;
}

/** Markdown for a register's present value: of one field, or else of all. */
export function describeLiveValue(register: Register, value: number, field?: Field): string {
  const whole = `${register.name} = ${cHex(value)}`;
  if (field) return `**Now:** ${decode(field, value)} (${whole})`;
  if (register.fields.length === 0) return `**Now: ${whole}** (${value})`;
  // Clear flags would crowd out the rest, and the manual's text below with it.
  const isClear = ({ width, mask }: Field) => width === 1 && !(value & mask);
  const clear = register.fields.filter(isClear).map(({ name }) => name);
  return [
    `**Now: ${whole}** (\`${value.toString(2).padStart(8, '0')}\`)`,
    ...register.fields.filter((it) => !isClear(it)).map((it) => decode(it, value)),
    ...(clear.length > 0 ? [`Clear: ${clear.join(', ')}`] : []),
  ].join('  \n');
}

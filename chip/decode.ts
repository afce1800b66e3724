import { listOf, manualHex } from '../support/format';
import type { Field } from './types';

interface DecodedField {
  readonly field: Field;
  /** Shifted down to bit 0. */
  readonly value: number;
  /** Absent where the number speaks for itself. */
  readonly meaning?: string;
}

export function decodeField(field: Field, registerValue: number): DecodedField {
  const value = (registerValue & field.mask) >> field.lsb;
  return { field, value, meaning: field.values.find((known) => known.value === value)?.meaning };
}

/** Fields of up to a digit in decimal, wider ones as the manual writes them. */
export function formatFieldValue(field: Field, value: number): string {
  return field.width > 3 ? manualHex(value) : String(value);
}

/** `7` or `7:5` */
export function bitRangeOf({ lsb, width }: Field): string {
  return width === 1 ? String(lsb) : `${lsb + width - 1}:${lsb}`;
}

/** `bit 2` or `bits 7, 6 and 4` */
export function bitsIn(mask: number): string {
  const positions = [7, 6, 5, 4, 3, 2, 1, 0].filter((position) => mask & (1 << position)).map(String);
  return `${positions.length > 1 ? 'bits' : 'bit'} ${listOf(positions, 'and')}`;
}

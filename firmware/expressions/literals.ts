import { InputError } from '../../support/input-error';
import { parseDuration } from '../../support/quantity';
import { FLOAT, INT, integer } from '../c-types';
import type { CType } from '../program';
import { type Scalar, wrapped } from '../values/place';

interface Literal {
  readonly type: CType;
  readonly value: Scalar;
}

const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The bytes between the quotes of a character or string literal. */
export function bytesOfLiteral(literal: string): number[] {
  return [...literal.slice(1, -1).matchAll(/\\x([0-9a-f]{1,2})|\\([0-7]{1,3})|\\(.)|(.)/gisu)].map(
    ([, hex, octal, escaped, plain]) => {
      if (hex ?? octal) return parseInt(hex ?? octal, hex ? 16 : 8) & 0xff;
      const code = ESCAPES[escaped] ?? (escaped ?? plain).codePointAt(0);
      if (code > 0xff) throw new InputError(`"${escaped ?? plain}" does not fit in a byte. Write its bytes as \\xNN.`);
      return code;
    },
  );
}

export function characterLiteral(literal: string): Literal {
  const bytes = bytesOfLiteral(literal);
  if (bytes.length !== 1) throw new InputError(`${literal} is not one character. Put a string in double quotes.`);
  return { type: INT, value: BigInt(bytes[0]) };
}

/** C gives a literal the first type that holds it; a decimal one stays signed unless it has a `u`. */
function integerLiteral(value: bigint, isDecimal: boolean, suffix: string): Literal {
  const signs = suffix.includes('u') ? [false] : isDecimal ? [true] : [true, false];
  const sizes = [2, 4, 8].slice(suffix.replace('u', '').length);
  const types = [...sizes.flatMap((size) => signs.map((signed) => integer(size, signed))), integer(8, false)];
  const type = types.find((type) => wrapped(value, type) === value);
  if (!type) throw new InputError(`${value} does not fit in 64 bits.`);
  return { type, value };
}

/** C's numbers, the assemblers' `63h` and `0101b`, and times such as `10ms`, which count nanoseconds. */
export function numberLiteral(typed: string): Literal {
  const text = typed.toLowerCase();
  if (/^[0-9a-f]+h$/.test(text)) return integerLiteral(BigInt(`0x${text.slice(0, -1)}`), false, '');
  if (/^[01]+b$/.test(text)) return integerLiteral(BigInt(`0b${text.slice(0, -1)}`), false, '');
  const whole = /^(0x[0-9a-f]+|0b[01]+|(0[0-7]*)|([1-9]\d*))(ul{0,2}|l{0,2}u?)$/.exec(text);
  if (whole) {
    const [, digits, octal, decimal, suffix] = whole;
    return integerLiteral(BigInt(octal ? `0o${octal}` : digits), decimal !== undefined, suffix);
  }
  if (/^((\d+\.\d*|\.\d+)(e[+-]?\d+)?|\d+e[+-]?\d+)f?$/.test(text))
    return { type: FLOAT, value: Math.fround(parseFloat(text)) };
  if (/^[\d.]+[nuµμm]?s$/.test(text)) return { type: integer(8, true), value: BigInt(parseDuration(text)) };
  const hint = /^0\d+$/.test(text) ? 'A leading 0 makes it octal.' : 'Write it like 99, 0x63, 63h, 0b1100011 or 1.5.';
  throw new InputError(`"${typed}" is not a number. ${hint}`);
}

import * as z from 'zod';
import { InputError } from './input-error';
import { parseByte, parseDuration, parseFrequency, parseInteger } from './quantity';

/** A value that one of our parsers reads, whether YAML took it for text or for a number. */
export function scalar<T>(parse: (text: string) => T, ...examples: (string | number)[]) {
  return z
    .union([z.string(), z.number()])
    .meta(examples.length > 0 ? { examples } : {})
    .transform((value, context) => {
      try {
        return parse(String(value));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        context.issues.push({ code: 'custom', message: error.reason, input: value });
        return z.NEVER;
      }
    });
}

/** The bounds are written as the user would write them. */
export function between(parse: (text: string) => number, lowest: string, highest: string): (text: string) => number {
  return (text) => {
    const value = parse(text);
    if (value >= parse(lowest) && value <= parse(highest)) return value;
    throw new InputError(`"${text}" is out of range. Choose from ${lowest} to ${highest}.`);
  };
}

function parseWholeNumber(text: string): number {
  const value = parseInteger(text);
  if (value === undefined) throw new InputError(`"${text}" is not a whole number, such as 72, 0x48 or 48h.`);
  return value;
}

/** Returns a fraction of 1. */
function parsePercentage(text: string): number {
  const match = /^(\d+(?:\.\d*)?|\.\d+)\s*%$/.exec(text.trim());
  if (match && Number(match[1]) <= 100) return Number(match[1]) / 100;
  throw new InputError(`"${text}" is not a percentage. Write from 0% to 100%, with the sign.`);
}

/** Nanoseconds. */
export const duration = scalar(parseDuration, '10ms');
export const percentage = scalar(parsePercentage, '50%');
export const byte = scalar(parseByte);

/** Hertz. */
export const frequency = (lowest: string, highest: string) => scalar(between(parseFrequency, lowest, highest));
export const wholeNumber = (lowest: string, highest: string) => scalar(between(parseWholeNumber, lowest, highest));

/** Text for a wire: each character is one byte. */
export const byteText = z.string().refine((text) => !/[^\0-\xff]/.test(text), {
  error: ({ input }) =>
    `"${/[^\0-\xff]/u.exec(String(input))?.[0]}" does not fit in a byte. Use plain "quotes", and write other bytes as "\\xE2".`,
});

/** A list of bytes, or one alone. */
export const bytes = z.union([z.array(byte), byte.transform((value) => [value])]);

/** The JSON Schema of a file, for editors. */
export function jsonSchemaOf(schema: z.ZodType): string {
  return `${JSON.stringify(z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }), undefined, 2)}\n`;
}

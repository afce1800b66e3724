import * as z from 'zod/mini';
import { InputError } from '../../support/input-error';

/** Returns the body of its response, or throws. Events that it sends follow the response. */
export type Handler = (args: unknown) => object | void | Promise<object | void>;

/** By command. */
export type Handlers = Record<string, Handler>;

const TYPE_NAMES: Record<string, string> = {
  string: 'text in quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list in square brackets',
  object: 'an object in braces',
  record: 'an object in braces',
};

function expectationOf(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_type') return TYPE_NAMES[issue.expected] ?? issue.expected;
  if (issue.code === 'too_small') return `at least ${issue.minimum}`;
  if (issue.code === 'too_big') return `at most ${issue.maximum}`;
  if (issue.code === 'invalid_value') return `one of ${issue.values.map(String).join(', ')}`;
  return issue.message === 'Invalid input' ? 'of another kind' : issue.message;
}

export function parseArguments<T>(schema: z.ZodMiniType<T>, args: unknown, what = 'the request'): T {
  const { data, error } = z.safeParse(schema, args ?? {});
  if (!error) return data;
  const [issue] = error.issues;
  const subject = issue.path.length > 0 ? `"${issue.path.join('.')}" in ${what}` : `The content of ${what}`;
  throw new InputError(`${subject} must be ${expectationOf(issue)}.`);
}

/** A handler that sees only arguments of this shape. */
export function handler<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  handle: (args: z.infer<z.ZodMiniObject<Shape>>) => ReturnType<Handler>,
): Handler {
  return (args) => handle(parseArguments(z.object(shape), args));
}

export const count = z.int().check(z.gte(0));
export const optionalInt = z.optional(z.int());
export const optionalText = z.optional(z.string());

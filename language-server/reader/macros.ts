import type { Definition } from './source';
import { closingIndex, splitAtCommas, type Token } from './tokens';

/** Far above any real constant. It stops macros that name themselves, or that double at each step. */
const MOST_TOKENS = 1000;

/** Replaces each #define by its text, as the preprocessor does. Undefined if that gets out of hand. */
export function expandMacros(
  tokens: readonly Token[],
  macroNamed: (name: Token) => Definition | undefined,
): readonly Token[] | undefined {
  let budget = MOST_TOKENS - tokens.length;
  let result = tokens;
  for (let index = 0; index < result.length && budget >= 0;) {
    const macro = result[index].kind === 'name' ? macroNamed(result[index]) : undefined;
    const parameters = macro?.parameters;
    if (!macro || (parameters && result[index + 1]?.text !== '(')) {
      index++;
      continue;
    }
    const last = parameters ? closingIndex(result, index + 1) : index;
    const values = splitAtCommas(result.slice(index + 2, last));
    const body = macro.value.flatMap((token) => values[parameters?.indexOf(token.text) ?? -1] ?? token);
    budget -= body.length + 1;
    result = result.slice(0, index).concat(body, result.slice(last + 1));
  }
  return budget >= 0 ? result : undefined;
}

import type { Position, Range } from 'vscode-languageserver';

export type Language = 'c' | 'assembly';

/** Never longer than its line. Columns count UTF-16 code units, as LSP does. */
export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'mark';
  readonly text: string;
  readonly line: number;
  readonly column: number;
  /** A C file can hold assembly, and either can hold lines for the C preprocessor. */
  readonly context: Language | 'preprocessor';
}

export const endOf = (token: Token) => token.column + token.text.length;

/** From the first token to the last; there must be one. */
export function rangeOf(tokens: readonly Token[]): Range {
  const [first, last] = [tokens[0], tokens[tokens.length - 1]];
  return { start: { line: first.line, character: first.column }, end: { line: last.line, character: endOf(last) } };
}

const isAfter = (a: Position, b: Position) => a.line > b.line || (a.line === b.line && a.character > b.character);

/** Ranges that only touch count too. */
export function overlaps(a: Range, b: Range): boolean {
  return !isAfter(a.start, b.end) && !isAfter(b.start, a.end);
}

/** Whether the position is on or between the tokens, or at their very end. */
export function covers(tokens: readonly Token[], position: Position): boolean {
  if (tokens.length === 0 || position.line < tokens[0].line) return false;
  return (
    position.line <= tokens[tokens.length - 1].line && overlaps(rangeOf(tokens), { start: position, end: position })
  );
}

/** Without the spaces between them. */
export function spell(tokens: readonly Token[]): string {
  return tokens.length === 1 ? tokens[0].text : tokens.map(({ text }) => text).join('');
}

/** The index of the `)` that closes the `(` at `open`; the length if none does. */
export function closingIndex(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    const { text } = tokens[index];
    if (text === '(') depth++;
    else if (text === ')' && --depth === 0) return index;
    else if (text === ';' || text === '{') return index;
  }
  return tokens.length;
}

export function withoutParentheses(tokens: readonly Token[]): readonly Token[] {
  const enclosed = tokens.length > 2 && tokens[0].text === '(' && closingIndex(tokens, 0) === tokens.length - 1;
  return enclosed ? tokens.slice(1, -1) : tokens;
}

/** Splits at the commas outside parentheses. No tokens give no items. */
export function splitAtCommas(tokens: readonly Token[], from = 0): Token[][] {
  const items: Token[][] = from < tokens.length ? [[]] : [];
  let depth = 0;
  for (let index = from; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.text === '(') depth++;
    else if (token.text === ')') depth--;
    if (token.text === ',' && depth <= 0) items.push([]);
    else items[items.length - 1].push(token);
  }
  return items;
}

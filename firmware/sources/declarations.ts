/** A parameter or local variable as the C source declares it. */
export interface Declaration {
  readonly name: string;
  readonly role: 'parameter' | 'local' | 'static';
  /** The words before the name, such as `volatile unsigned char`. */
  readonly specifiers: readonly string[];
  readonly pointers: number;
  /** NaN for a length that is not a plain number. */
  readonly dimensions: readonly number[];
  /** First and last line of the inner block that it belongs to; absent for the function's own. */
  readonly block?: { readonly first: number; last: number };
}

interface Token {
  readonly text: string;
  readonly line: number;
}

const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*#.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|\S|\n/gm;
const STATEMENT_WORDS = new Set(['return', 'else', 'goto', 'case', 'do', 'sizeof', 'typedef', 'extern', '__asm']);
const isWord = (text: string) => /^[a-z_]/i.test(text);

function tokensOf(source: string): Token[] {
  const tokens = [];
  let line = 1;
  for (const [text] of source.matchAll(TOKEN)) {
    if (!/^(\/[/*]|\s|#)/.test(text)) tokens.push({ text, line });
    line += text.split('\n').length - 1;
  }
  return tokens;
}

/**
 * Reads the declarations in a C file's functions, for what debug information leaves out.
 * It runs no preprocessor: a declaration that a macro hides is simply not found.
 */
export class DeclarationReader {
  private readonly tokens: Token[];

  constructor(lines: readonly string[]) {
    this.tokens = tokensOf(lines.join('\n'));
  }

  /** In source order. Of several functions of that name, as under `#if`, it takes the last that begins by `line`. */
  declarationsIn(functionName: string, line: number): Declaration[] {
    const start = this.tokens.findLastIndex(
      (token, index) => token.text === functionName && token.line <= line && this.text(index + 1) === '(',
    );
    if (start < 0) return [];
    const found: Declaration[] = [];
    const body = this.skipTo(start + 1, '{;');
    for (let at = start + 2; at < body && this.text(at - 1) !== ')'; at = this.skipTo(at, ',') + 1) {
      found.push(...this.declarationsAt(at, 'parameter'));
    }
    const blocks: Declaration['block'][] = [];
    for (let at = body; at < this.tokens.length; at++) {
      const { text, line } = this.tokens[at];
      if (text === '{') blocks.push(at === body ? undefined : { first: line, last: line });
      if (text === '}') {
        const closed = blocks.pop();
        if (closed) closed.last = line;
      }
      if (blocks.length === 0) break;
      if ('{};'.includes(text)) found.push(...this.declarationsAt(at + 1, 'local', blocks.at(-1)));
      if (text === 'for') found.push(...this.declarationsAt(at + 2, 'local', this.loopAt(at)));
    }
    return found;
  }

  /** The words of a simple `typedef` in this file. */
  typedefOf(name: string): readonly string[] | undefined {
    for (const [at, { text }] of this.tokens.entries()) {
      const [declaration] = text === 'typedef' ? this.declarationsAt(at + 1, 'local') : [];
      if (declaration?.name === name && declaration.pointers + declaration.dimensions.length === 0) {
        return declaration.specifiers;
      }
    }
    return undefined;
  }

  private text(index: number): string {
    return this.tokens[index]?.text ?? '';
  }

  /** The next of `stops` outside brackets, or the bracket that closes the present ones. */
  private skipTo(start: number, stops: string): number {
    let at = start;
    for (let depth = 0; at < this.tokens.length; at++) {
      const { text } = this.tokens[at];
      if (depth === 0 && stops.includes(text)) break;
      if ('([{'.includes(text)) depth++;
      if (')]}'.includes(text) && --depth < 0) break;
    }
    return at;
  }

  private loopAt(at: number): Declaration['block'] {
    const body = this.skipTo(at + 2, ')') + 1;
    const end = this.text(body) === '{' ? this.skipTo(body + 1, '}') : this.skipTo(body, ';');
    return { first: this.tokens[at].line, last: (this.tokens[end] ?? this.tokens[at]).line };
  }

  private declarationsAt(start: number, role: 'parameter' | 'local', block?: Declaration['block']): Declaration[] {
    if (!isWord(this.text(start)) || STATEMENT_WORDS.has(this.text(start))) return [];
    const found: Declaration[] = [];
    let specifiers: string[] | undefined;
    for (let at = start; ; at++) {
      const lead = [];
      while (isWord(this.text(at)) || this.text(at) === '*') lead.push(this.text(at++));
      const name = lead.pop() ?? '';
      specifiers ??= lead.slice(0, lead.includes('*') ? lead.indexOf('*') : undefined);
      if (!isWord(name) || specifiers.length === 0 || !'=,;[)'.includes(this.text(at))) return found;
      const dimensions = [];
      for (; this.text(at) === '['; at = this.skipTo(at + 1, ']') + 1) {
        dimensions.push(this.text(at + 2) === ']' ? Number(this.text(at + 1)) : NaN);
      }
      const pointers = lead.filter((text) => text === '*').length;
      found.push({
        name,
        role: specifiers.includes('static') ? 'static' : role,
        specifiers,
        pointers,
        dimensions,
        block,
      });
      at = this.skipTo(at, ',;');
      if (role === 'parameter' || this.text(at) !== ',') return found;
    }
  }
}

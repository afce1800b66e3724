import { CTokens, isWord } from './c-tokens';

/** A variable, or a name for a type, as the C source declares it. */
export interface Declaration {
  readonly name: string;
  readonly role: 'parameter' | 'local' | 'static';
  /** The words before the name, such as `volatile unsigned char`. */
  readonly specifiers: readonly string[];
  readonly pointers: number;
  /** NaN for a length that is not a plain number. */
  readonly dimensions: readonly number[];
  /** First and last line of the inner block that it belongs to; absent for the function's own. */
  readonly block?: { readonly first: number; readonly last: number };
}

interface FunctionDefinition {
  readonly name: string;
  /** The lines from its first word to its opening brace. */
  readonly header: { readonly first: number; readonly last: number };
  /** In source order. */
  readonly declarations: readonly Declaration[];
  /** The line where the body first names the first parameter. */
  readonly firstParameterUse?: number;
}

const STATEMENT_WORDS = new Set(['return', 'else', 'goto', 'case', 'do', 'sizeof', 'typedef', 'extern', '__asm']);
const TYPE_MACRO = /^\s*#\s*define\s+(\w+)((?:[ \t]+[a-z_]\w*){1,4})\s*(?:\/[/*].*)?$/i;

/**
 * The functions and declarations of a C file, for what debug information leaves out.
 * It runs no preprocessor: a declaration that a macro hides is simply not found.
 */
export class COutline {
  readonly functions: FunctionDefinition[] = [];
  readonly variables = new Map<string, Declaration>();
  /** Typedefs, and macros such as `#define uchar unsigned char`. */
  readonly types = new Map<string, Declaration>();
  private readonly tokens: CTokens;

  constructor(lines: readonly string[]) {
    const tokens = (this.tokens = new CTokens(lines.join('\n')));
    for (const line of lines) {
      const [, name, words] = TYPE_MACRO.exec(line) ?? [];
      if (name)
        this.types.set(name, {
          name,
          role: 'static',
          specifiers: words.trim().split(/\s+/),
          pointers: 0,
          dimensions: [],
        });
    }
    for (let at = 0; at < tokens.length; at = this.readFileLevel(at) + 1);
  }

  /** Of several of that name, as under `#if`, the one whose header is nearest to `line`. Keil's names may be in capitals. */
  functionNamed(name: string, line: number): FunctionDefinition | undefined {
    const distance = ({ header }: FunctionDefinition) => Math.abs(header.first - line);
    const exact = this.functions.filter((other) => other.name === name);
    const named = exact.length > 0 ? exact : this.functions.filter((other) => other.name.toUpperCase() === name);
    return named.sort((a, b) => distance(a) - distance(b)).at(0);
  }

  /** Returns where the declaration or the function ends. */
  private readFileLevel(start: number): number {
    const { tokens } = this;
    const end = tokens.skipTo(start, ';{=');
    const bracket = tokens.skipTo(start, ';{=(');
    if (tokens.text(end) === '{' && tokens.text(bracket) === '(') {
      const header = { first: tokens.line(start), last: tokens.line(end) };
      const parameters = this.parametersAt(bracket);
      this.functions.push({
        name: tokens.text(bracket - 1),
        header,
        declarations: [...parameters, ...this.localsOfBody(end)],
        firstParameterUse: this.lineNaming(parameters.at(0)?.name, end),
      });
      return tokens.closerOf(end);
    }
    const isTypedef = tokens.text(start) === 'typedef';
    for (const declaration of this.declarationsAt(start + Number(isTypedef), 'static')) {
      (isTypedef ? this.types : this.variables).set(declaration.name, declaration);
    }
    return tokens.skipTo(start, ';');
  }

  private parametersAt(bracket: number): Declaration[] {
    const found: Declaration[] = [];
    for (let at = bracket + 1; at < this.tokens.closerOf(bracket); at = this.tokens.skipTo(at, ',') + 1) {
      found.push(...(this.functionPointerAt(at) ?? this.declarationsAt(at, 'parameter')));
    }
    return found;
  }

  /** A parameter such as `int (*compare)(int)`. Its type is left to the build. */
  private functionPointerAt(start: number): Declaration[] | undefined {
    const { tokens } = this;
    const bracket = tokens.skipTo(start, '(,');
    const closer = tokens.closerOf(bracket);
    if (tokens.text(bracket) !== '(' || tokens.text(closer + 1) !== '(') return undefined;
    return [{ name: tokens.text(closer - 1), role: 'parameter', specifiers: [], pointers: 0, dimensions: [] }];
  }

  private lineNaming(name: string | undefined, body: number): number | undefined {
    const { tokens } = this;
    for (let at = body; at < tokens.closerOf(body); at++) if (tokens.text(at) === name) return tokens.line(at);
    return undefined;
  }

  private localsOfBody(body: number): Declaration[] {
    const { tokens } = this;
    const found: Declaration[][] = [];
    const blocks: Declaration['block'][] = [];
    const linesFrom = (first: number, last: number) => ({ first: tokens.line(first), last: tokens.line(last) });
    for (let at = body; at < tokens.closerOf(body); at++) {
      const text = tokens.text(at);
      if (text === '{' && at > body) blocks.push(linesFrom(at, tokens.closerOf(at)));
      if (text === '}') blocks.pop();
      if ('{};'.includes(text)) found.push(this.declarationsAt(at + 1, 'local', blocks.at(-1)));
      if (text === 'for') {
        const statement = tokens.closerOf(at + 1) + 1;
        const end = tokens.text(statement) === '{' ? tokens.closerOf(statement) : tokens.skipTo(statement, ';');
        found.push(this.declarationsAt(at + 2, 'local', linesFrom(at, end)));
      }
    }
    return found.flat();
  }

  private declarationsAt(start: number, role: Declaration['role'], block?: Declaration['block']): Declaration[] {
    const { tokens } = this;
    if (!isWord(tokens.text(start)) || STATEMENT_WORDS.has(tokens.text(start))) return [];
    const found: Declaration[] = [];
    let specifiers: string[] | undefined;
    for (let at = start; ; at++) {
      const lead = [];
      while (isWord(tokens.text(at)) || tokens.text(at) === '*') lead.push(tokens.text(at++));
      const name = lead.pop() ?? '';
      specifiers ??= lead.slice(0, lead.includes('*') ? lead.indexOf('*') : undefined);
      if (!isWord(name) || specifiers.length === 0 || !'=,;[)'.includes(tokens.text(at))) return found;
      const dimensions = [];
      for (; tokens.text(at) === '['; at = tokens.closerOf(at) + 1) dimensions.push(this.lengthAt(at));
      const pointers = lead.filter((text) => text === '*').length;
      found.push({
        name,
        role: specifiers.includes('static') ? 'static' : role,
        specifiers,
        pointers,
        dimensions,
        block,
      });
      at = tokens.skipTo(at, ',;');
      if (role === 'parameter' || tokens.text(at) !== ',') return found;
    }
  }

  /** The number between the brackets or, if they are empty, the length of the initialiser. */
  private lengthAt(bracket: number): number {
    const { tokens } = this;
    if (tokens.text(bracket + 1) !== ']')
      return tokens.text(bracket + 2) === ']' ? Number(tokens.text(bracket + 1)) : NaN;
    const first = tokens.skipTo(bracket, '=,;') + 1;
    if (tokens.text(first - 1) !== '=') return NaN;
    const isList = tokens.text(first) === '{';
    const isOneString =
      tokens.text(first + Number(isList)).startsWith('"') && (!isList || tokens.closerOf(first) === first + 2);
    if (isOneString)
      return tokens.text(first + Number(isList)).replace(/\\(x[0-9a-f]+|[0-7]{1,3}|.)/gi, '?').length - 1;
    let count = 0;
    for (let at = first + 1; isList && at < tokens.closerOf(first); at = tokens.skipTo(at, ',') + 1) count++;
    return count || NaN;
  }
}

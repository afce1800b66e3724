import type { Language, Token } from './tokens';

/** A comment or a string: the columns strictly between `after` and `before`. */
export interface Prose {
  readonly after: number;
  readonly before: number;
}

export interface ScannedLine {
  readonly text: string;
  readonly tokens: readonly Token[];
  readonly prose: readonly Prose[];
  /** No comment, directive or inline assembly runs into it or out of it. */
  readonly standsAlone?: boolean;
}

const C_NAME = /[A-Za-z_\u00a1-\ufefe][\w\u00a1-\ufefe]*/y;
const C_NUMBER = /\d[\w.]*/y;
const C_STRING = /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?/y;
const C_MARK = /<<=|>>=|[-+*/%&|^=!<>]=|<<|>>|&&|\|\||\+\+|--|->|##|[^]/y;

/** With directives such as `.area` and controls such as `$INCLUDE`, but not the dot of `P1.LED`. */
const ASSEMBLY_NAME = /(?:(?<![\w)])[.$](?=[A-Za-z]))?[A-Za-z_?\u00a1-\ufefe][\w?$\u00a1-\ufefe]*|\d+\$(?!\w)/y;
const ASSEMBLY_NUMBER = /\d[\w$]*/y;
/** sdas writes a character with no closing quote, as in `#'A`. */
const ASSEMBLY_STRING = /"(?:[^"\\]|\\.)*"?|(?<=#)'[^'](?=\s*(?:[;,]|$))|'(?:[^']|'')*'?/y;
const ASSEMBLY_MARK = /<<|>>|::|==|<>|<=|>=|[^]/y;

/** The rest of the line is free text. */
const TEXT_DIRECTIVE = /^(?:\.(?:ascii|asciz|ascis|strz?|title|sbttl|optsdcc)|\$(?!mod|nomod|if|else|endif).*)$/i;
const ASSEMBLY_OPENING = /\s*(?:$|\/[/*]|;|(?!volatile)[A-Za-z_.\d])/y;

function endOfMatch(pattern: RegExp, text: string, column: number): number {
  pattern.lastIndex = column;
  return pattern.test(text) ? pattern.lastIndex : column;
}

const isBlank = (code: number) => code <= 0x20 || code === 0xa0 || code === 0xfeff;

function tokenAt(text: string, line: number, column: number, context: Token['context']): Token {
  const inAssembly = context === 'assembly';
  const first = text[column];
  let kind: Token['kind'] = 'name';
  let end = endOfMatch(inAssembly ? ASSEMBLY_NAME : C_NAME, text, column);
  if (end === column) {
    kind = first >= '0' && first <= '9' ? 'number' : first === '"' || first === "'" ? 'string' : 'mark';
    if (kind === 'number') end = endOfMatch(inAssembly ? ASSEMBLY_NUMBER : C_NUMBER, text, column);
    else if (kind === 'string') end = endOfMatch(inAssembly ? ASSEMBLY_STRING : C_STRING, text, column);
    else end = endOfMatch(inAssembly ? ASSEMBLY_MARK : C_MARK, text, column);
  }
  return { kind, text: text.slice(column, end), line, column, context };
}

/** Splits lines into tokens, one after another, and never fails: half-typed code is the usual case. */
export class Scanner {
  private language: Language;
  private context: Token['context'];
  private inComment = false;

  constructor(private readonly fileLanguage: Language) {
    this.language = this.context = fileLanguage;
  }

  /** `earlier` is what stood on this line before the last edit. Most lines have not changed. */
  scan(text: string, line: number, earlier?: ScannedLine): ScannedLine {
    const beginsPlain = this.isPlain;
    if (beginsPlain && earlier?.standsAlone && earlier.text === text) return earlier;
    const tokens: Token[] = [];
    const prose: Prose[] = [];
    let column = this.inComment ? this.skipComment(text, -1, 0, prose) : 0;
    let continued = false;
    while (column < text.length) {
      const character = text[column];
      if (isBlank(text.charCodeAt(column))) {
        column++;
      } else if (character === '/' && text[column + 1] === '*') {
        column = this.skipComment(text, column, column + 2, prose);
      } else if ((character === '/' && text[column + 1] === '/') || (character === ';' && this.semicolonComments)) {
        prose.push({ after: column, before: Infinity });
        break;
      } else if (character === '\\' && text.slice(column + 1).trim() === '') {
        continued = true;
        break;
      } else {
        if (tokens.length === 0) this.beginLine(character);
        const token = this.switchLanguage(tokenAt(text, line, column, this.context), text);
        tokens.push(token);
        column += token.text.length;
        if (token.kind === 'string') {
          const closed = token.text.length > 1 && token.text.endsWith(character);
          prose.push({ after: token.column, before: closed ? column : column + 1 });
        } else if (
          token.context === 'assembly' &&
          (character === '.' || character === '$') &&
          TEXT_DIRECTIVE.test(token.text)
        ) {
          prose.push({ after: column, before: Infinity });
          break;
        }
      }
    }
    if (this.context === 'preprocessor' && !continued) this.endPreprocessorLine(tokens);
    return { text, tokens, prose, standsAlone: beginsPlain && this.isPlain };
  }

  /** Whether the line just scanned was for the preprocessor and goes on in the next. */
  get continuesDirective(): boolean {
    return this.context === 'preprocessor';
  }

  private get isPlain(): boolean {
    return !this.inComment && this.context === this.fileLanguage && this.language === this.fileLanguage;
  }

  private get semicolonComments(): boolean {
    return this.context === 'assembly' || this.fileLanguage === 'assembly';
  }

  private skipComment(text: string, after: number, from: number, prose: Prose[]): number {
    const close = text.indexOf('*/', from);
    this.inComment = close < 0;
    prose.push({ after, before: this.inComment ? Infinity : close + 2 });
    return this.inComment ? text.length : close + 2;
  }

  private beginLine(character: string): void {
    if (character === '#') this.context = 'preprocessor';
    // An __asm block whose end is not typed yet stops with its function.
    else if (character === '}' && this.context === 'assembly') this.language = this.context = this.fileLanguage;
  }

  private switchLanguage(token: Token, text: string): Token {
    if (this.fileLanguage !== 'c' || token.text[0] !== '_' || token.context === 'preprocessor') return token;
    if (/^__?endasm$/.test(token.text)) {
      this.language = this.context = 'c';
      return { ...token, context: 'c' };
    }
    ASSEMBLY_OPENING.lastIndex = token.column + token.text.length;
    if (/^__?asm$/.test(token.text) && ASSEMBLY_OPENING.test(text)) this.language = this.context = 'assembly';
    return token;
  }

  private endPreprocessorLine(tokens: readonly Token[]): void {
    const pragma = tokens[1]?.text === 'pragma' ? tokens[2]?.text.toLowerCase() : undefined;
    if (pragma === 'asm') this.language = 'assembly';
    else if (pragma === 'endasm') this.language = this.fileLanguage;
    this.context = this.language;
  }
}

const TOKEN =
  /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*#(?:.*\\\n)*.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|\S|\n/gm;
const CLOSERS = new Map([
  [')', '('],
  [']', '['],
  ['}', '{'],
]);

export function isWord(text: string): boolean {
  return /^[a-z_]/i.test(text);
}

/** A C source without its comments and preprocessor lines. */
export class CTokens {
  private readonly texts: string[] = [];
  private readonly lines: number[] = [];
  /** For each opening bracket, the index of the one that closes it. */
  private readonly closers = new Map<number, number>();

  constructor(source: string) {
    const open: number[] = [];
    let line = 1;
    for (const [text] of source.matchAll(TOKEN)) {
      if (/^(\/[/*]|\s|#)/.test(text)) {
        line += text.split('\n').length - 1;
        continue;
      }
      const index = this.texts.push(text) - 1;
      this.lines.push(line);
      if ('([{'.includes(text)) open.push(index);
      else if (CLOSERS.get(text) === this.text(open.at(-1) ?? -1)) this.closers.set(open.pop()!, index);
    }
  }

  get length(): number {
    return this.texts.length;
  }

  /** Empty outside the file. */
  text(index: number): string {
    return this.texts[index] ?? '';
  }

  line(index: number): number {
    return this.lines[Math.min(index, this.length - 1)];
  }

  /** The end of the file if the bracket is never closed. */
  closerOf(index: number): number {
    return this.closers.get(index) ?? this.length;
  }

  /** The next of `stops` outside brackets, or the bracket that closes the present ones. */
  skipTo(start: number, stops: string): number {
    let at = start;
    for (; at < this.length && !stops.includes(this.texts[at]) && !CLOSERS.has(this.texts[at]); at++) {
      if ('([{'.includes(this.texts[at])) at = this.closerOf(at);
    }
    return Math.min(at, this.length);
  }
}

import { isAlias, isMap, isNode, isScalar, isSeq, type Document, type LineCounter } from 'yaml';
import type * as z from 'zod';
import { InputError, type InputPlace } from './input-error';
import { readTextFile } from './text-file';
import { checkData, type DataPath } from './yaml-problems';
import { LARGEST_YAML_FILE, parseYaml } from './yaml-syntax';

/** A YAML file that a user wrote. Every fault in it is an `InputError` with the file and the line. */
export class YamlFile {
  private readonly data: unknown;
  private readonly document: Document;
  private readonly lines: LineCounter;

  constructor(
    readonly file: string,
    text = readTextFile(file, LARGEST_YAML_FILE),
  ) {
    ({ data: this.data, document: this.document, lines: this.lines } = parseYaml(file, text));
  }

  /** Comes before `parse`, so that a newer file is refused for its version and not for some new key. */
  requireVersion(newest: number, kind: string): void {
    const { data } = this;
    const start = `A ${kind} starts with "version: ${newest}".`;
    if (data === null) throw this.errorAt([], `The file is empty. ${start}`);
    if (typeof data !== 'object' || Array.isArray(data)) throw this.errorAt([], `This is not a ${kind}. ${start}`);
    if (!('version' in data)) throw this.errorAt([], `"version" is missing. ${start}`);
    const { version } = data;
    if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
      throw this.errorAt(['version'], `${JSON.stringify(version)} is not a version. ${start}`);
    }
    if (version > newest) {
      const reason = `This ${kind} has version ${version}, but this release of lpc91x reads only up to version ${newest}.`;
      throw this.errorAt(['version'], `${reason} Update lpc91x.`);
    }
  }

  parse<Schema extends z.ZodType>(schema: Schema): z.output<Schema> {
    return checkData(schema, this.data, (path, reason) => this.errorAt(path, reason));
  }

  /** The line of a key or list item, such as `['steps', 3, 'wait']`; for one that is absent, of its nearest parent. */
  lineOf(path: DataPath): number {
    let node: unknown = this.document.contents;
    let offset = this.document.contents?.range?.[0] ?? 0;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
        : undefined;
      const found = isSeq(node) ? node.items[Number(step)] : pair?.key;
      if (!isNode(found)) break;
      offset = found.range?.[0] ?? offset;
      node = pair ? pair.value : found;
    }
    return this.lines.linePos(offset).line;
  }

  placeOf(path: DataPath): InputPlace {
    return { file: this.file, line: this.lineOf(path) };
  }

  errorAt(path: DataPath, reason: string): InputError {
    return new InputError(reason, this.placeOf(path));
  }

  /** Runs a check that a schema cannot make, and gives its `InputError` the line of `path`. */
  at<T>(path: DataPath, check: () => T): T {
    try {
      return check();
    } catch (error) {
      throw error instanceof InputError && !error.place ? this.errorAt(path, error.reason) : error;
    }
  }
}

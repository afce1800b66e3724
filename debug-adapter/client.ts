import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { LineRange } from '../firmware/program';
import { baseNameOf } from '../firmware/sources/folders';

export const THREAD_ID = 1;

export interface Location {
  readonly source?: DebugProtocol.Source;
  readonly line?: number;
  readonly column?: number;
}

/** The editor at the other end: how it counts and what it understands. */
export class Client {
  features: Partial<DebugProtocol.InitializeRequestArguments> = {};

  constructor(readonly sendEvent: (event: string, body?: object) => void) {}

  get firstColumn(): number {
    return this.features.columnsStartAt1 === false ? 0 : 1;
  }

  toLine(line: number): number {
    return line - this.lineShift;
  }

  fromLine(line: number): number {
    return line + this.lineShift;
  }

  fromPath(path: string): string {
    return path.startsWith('file://') ? fileURLToPath(path) : path;
  }

  toSource(path: string): DebugProtocol.Source {
    return { name: baseNameOf(path), path: this.features.pathFormat === 'uri' ? pathToFileURL(path).href : path };
  }

  /** Empty unless the line's source was found. */
  toLocation(range: LineRange | undefined): Location {
    const path = range?.file.path;
    return range && path !== undefined
      ? { source: this.toSource(path), line: this.toLine(range.line), column: this.firstColumn }
      : {};
  }

  private get lineShift(): number {
    return this.features.linesStartAt1 === false ? 1 : 0;
  }
}

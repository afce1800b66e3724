import type { DebugProtocol } from '@vscode/debugprotocol';
import type { ProgramIndex } from '../firmware/program-index';
import { finishedLength, textOfBytes } from '../support/serial-text';
import type { Client } from './client';

type Category = 'stdout' | 'stderr' | 'console';

interface Piece {
  readonly category: Category;
  readonly address?: number;
  text: string;
}

/** Collects text for the Debug Console, so that a fast run sends few messages. The UART's is `stdout`. */
export class ConsoleOutput {
  private pieces: Piece[] = [];

  constructor(
    private readonly client: Client,
    private readonly index: ProgramIndex,
  ) {}

  serial(byte: number): void {
    this.add({ category: 'stdout', text: String.fromCharCode(byte) });
  }

  /** `address` links the line to its source. */
  log(line: string, address?: number): void {
    this.add({ category: 'console', text: `${line}\n`, address });
  }

  warn(line: string, address?: number): void {
    this.add({ category: 'stderr', text: `${line}\n`, address });
  }

  /** Unless it is `final`, half a character from the UART waits for its other half. */
  flush(final: boolean): void {
    const { client, index, pieces } = this;
    const last = pieces.at(-1);
    const ready = last?.category === 'stdout' && !final ? finishedLength(last.text) : Infinity;
    this.pieces = last && ready < last.text.length ? [{ ...last, text: last.text.slice(ready) }] : [];
    if (last) last.text = last.text.slice(0, ready);
    for (const { category, text, address } of pieces.filter(({ text }) => text !== '')) {
      const body: DebugProtocol.OutputEvent['body'] = {
        category,
        output: category === 'stdout' ? textOfBytes(text) : text,
        ...client.toLocation(address === undefined ? undefined : index.lineAt(address)),
      };
      client.sendEvent('output', body);
    }
  }

  private add(piece: Piece): void {
    const last = this.pieces.at(-1);
    if (last?.category === piece.category && last.address === piece.address) last.text += piece.text;
    else this.pieces.push(piece);
  }
}

import * as vscode from 'vscode';
import { messageOf } from '../../support/input-error';
import type { BuildHost } from '../../toolchain/build';

/** A task's terminal that runs the build in this process. No shell takes part, so no quoting can go wrong. */
export function buildTerminal(build: (host: BuildHost) => Promise<boolean>): vscode.Pseudoterminal {
  const written = new vscode.EventEmitter<string>();
  const closed = new vscode.EventEmitter<number>();
  const abort = new AbortController();
  // Compilers quote the source, which must not be able to steer the terminal.
  const log = (line: string) => written.fire(`${line.replace(/[^\P{Cc}\t]/gu, ' ')}\r\n`);
  const run = async () => {
    try {
      closed.fire((await build({ log, signal: abort.signal })) ? 0 : 1);
    } catch (error) {
      log(messageOf(error));
      closed.fire(1);
    }
  };
  return { onDidWrite: written.event, onDidClose: closed.event, open: () => void run(), close: () => abort.abort() };
}

import path from 'node:path';
import { Machine } from '../../emulator/machine';
import { loadBoard } from '../../simulation/board-file';
import { openSimulation } from '../../simulation/simulation';
import { parseDuration } from '../../support/quantity';
import { readTextFile } from '../../support/text-file';

/** A built example on its board, to be worked as a user would. `rewire` edits the text of the board file. */
export async function openExample(name, device = '917', rewire = (text) => text) {
  const base = path.join(__dirname, '../../examples', name, name);
  const { part, machineOptions, warnings } = await openSimulation({ program: `${base}.ihx`, device });
  const boardFile = `${base}.board.yaml`;
  const board = loadBoard(boardFile, part, rewire(readTextFile(boardFile)));
  const machine = new Machine({ ...machineOptions, board: board.build });
  const resets = [];
  const received = [];
  machine.board.terminal.received.on((byte) => received.push(byte));
  machine.chip.resets.occurred.on((cause) => resets.push(cause));
  return {
    machine,
    resets,
    /** Every finding so far, and every warning about its files. */
    get complaints() {
      return [...warnings, ...machine.chip.findings.all.map(({ message }) => message)];
    },
    /** What the UART has sent since the last call. */
    takeText: () => String.fromCharCode(...received.splice(0)),
    view: (part) => machine.board.parts.find(({ name }) => name === part).view(),
    act(part, action, value?) {
      machine.input(board.inputFor(part, action, value));
      return this;
    },
    wait(time) {
      machine.runUntil(machine.time + parseDuration(time));
      return this;
    },
  };
}

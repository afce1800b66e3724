import { partNamed } from '../../../chip/parts';
import { loadBoard } from '../../../simulation/board-file';
import { Bench } from './bench';

/** A bench with a board on it. `parts` is what a board file has under that key; `board` holds its other keys. */
export class BoardBench extends Bench {
  constructor(source, parts, { board = {}, ...options } = {}) {
    const text = JSON.stringify({ version: 1, ...board, parts });
    const loaded = loadBoard('test.board.yaml', partNamed(options.device ?? '917'), text);
    super(source, { ...options, board: loaded.build });
    this.board = loaded;
  }

  act(part, action, value, at) {
    return this.input(this.board.inputFor(part, action, value), at);
  }

  view(part) {
    return this.machine.board.parts.find(({ name }) => name === part).view();
  }

  volts(net) {
    return this.machine.nets.find(net).volts;
  }
}

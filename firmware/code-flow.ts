import { flowAt, type Flow } from '../chip/flow';

export { flowAt, type Flow };

/** The instructions that follow each other from `start` and begin before `end`. */
export function* instructionsBetween(code: Uint8Array, start: number, end: number): Generator<[number, Flow]> {
  for (let address = start; address < Math.min(end, code.length);) {
    const flow = flowAt(code, address);
    yield [address, flow];
    address += flow.length;
  }
}

/** Where the code that runs on from `start` ends in a jump or a return, or else `limit`. */
export function endOfRun(code: Uint8Array, start: number, limit: number): number {
  for (const [address, { continues, length }] of instructionsBetween(code, start, limit)) {
    if (!continues) return Math.min(address + length, limit);
  }
  return limit;
}

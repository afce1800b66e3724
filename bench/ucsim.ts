import { execFileSync } from 'node:child_process';
import path from 'node:path';

/** ucsim models the original 80C51, where the LPC91x needs two. */
const CLOCKS_PER_MACHINE_CYCLE = 12;

export interface PeerResult {
  readonly ram: number[];
  readonly machineCycles: number;
}

/** Runs a HEX file in ucsim's `s51` up to an address, from RAM full of zeros. */
export function runUcsim(hexFile: string, stopAddress: number): PeerResult {
  const commands = [
    'fill iram 0 0xff 0',
    'fill xram 0 0xffff 0xff',
    `break ${stopAddress}`,
    'run',
    'dump /h iram 0 0xff 16',
  ];
  const output = execFileSync('s51', ['-b', '-t', '8052', path.basename(hexFile)], {
    cwd: path.dirname(hexFile),
    input: [...commands, 'state', 'quit', ''].join('\n'),
    encoding: 'latin1',
    maxBuffer: Infinity,
  });
  const ram = [...output.matchAll(/0x[\da-f]0 +((?:[\da-f]{2} ){16})/g)].flatMap(([, row]) => row.trim().split(' '));
  const clocks = /Total time since last reset=.*\((\d+) clks\)/.exec(output)?.[1];
  if (ram.length !== 256 || clocks === undefined) throw new Error(`s51 gave no result:\n${output.slice(-2000)}`);
  return { ram: ram.map((byte) => parseInt(byte, 16)), machineCycles: Number(clocks) / CLOCKS_PER_MACHINE_CYCLE };
}

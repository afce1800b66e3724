import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { runUcsim } from '../../bench/ucsim';
import { outputOf } from '../command';
import { Bench } from '../emulator/harness/bench';
import { randomCpuProgram } from '../emulator/harness/random-cpu-program';
import { hexFile } from '../hex-file';
import { Random, seeds } from '../random';
import { scratchFolder } from '../scratch-folder';

const UNDEFINED_OPCODE = 0xa5;

describe('the CPU against ucsim', () => {
  it('gives the same RAM and cycle count for random programs, which between them run all 255 opcodes', () => {
    const missing = new Set(Array(256).keys());
    for (const seed of seeds(200)) {
      const source = randomCpuProgram(new Random(seed));
      const { program, labels } = hexFile(source);
      const expected = runUcsim(program, labels.done);
      const [fast, watched] = [new Bench(source), new Bench(source)];
      watched.chip.cpu.executed.on(({ address }) => missing.delete(watched.chip.memory.code[address]));
      for (const bench of [fast, watched]) {
        bench.runTo('done');
        assert.deepEqual({ ram: [...bench.ram], machineCycles: bench.machineCycles }, expected, `seed ${seed}`);
      }
    }
    assert.deepEqual([...missing], [UNDEFINED_OPCODE]);
  }).timeout(300_000);

  for (const [source, ...options] of [
    ['bench/firmware/compute.c', '-DROUNDS=20'],
    ['bench/firmware/compute.c', '-DROUNDS=20', '--stack-auto'],
    ['bench/firmware/compute.c', '-DROUNDS=20', '--opt-code-size', '--acall-ajmp'],
    ['test/peers/firmware/library.c', '--opt-code-size'],
  ]) {
    it(`gives the same RAM and cycle count for ${path.basename(source)} ${options.join(' ')}`, () => {
      const cwd = scratchFolder({ files: { 'main.c': readFileSync(source) } });
      execFileSync('sdcc', ['--debug', '--code-size', '2048', '--no-xinit-opt', ...options, 'main.c'], { cwd });
      const program = path.join(cwd, 'main.ihx');
      const command = ['run', program, '--until', 'done', '--json'];
      const { iram, machineCycles, pc, findings } = JSON.parse(outputOf(command));
      assert.deepEqual({ ram: iram, machineCycles }, runUcsim(program, pc));
      assert.deepEqual(findings, []);
    });
  }
});

import { flowAt } from '../chip/flow';
import { FLASH_BYTES } from '../chip/memory';
import type { LineRange } from '../firmware/program';
import type { ProgramIndex } from '../firmware/program-index';
import type { Simulation } from '../simulation/simulation';

/** A conditional jump, and how often it went each way. */
export interface Branch {
  readonly line: number;
  readonly jumped: number;
  readonly fellThrough: number;
}

export interface SourceCoverage {
  /** By line: how often its busiest instruction ran. */
  readonly lines: Map<number, number>;
  readonly functions: Map<string, { line: number; count: number }>;
  readonly branches: Branch[];
}

/** How often each instruction of one build has run, over all its tests. */
class Counts {
  readonly executed = new Float64Array(FLASH_BYTES);
  readonly jumped = new Float64Array(FLASH_BYTES);
  /** A function may begin with a loop, and going round that does not enter it again. */
  readonly entered = new Float64Array(FLASH_BYTES);

  constructor(readonly index: ProgramIndex) {}

  follow({ machine: { chip }, index }: Simulation): void {
    const { cpu } = chip;
    cpu.executed.on(({ address, next, form }) => {
      const { pc } = cpu;
      this.executed[address]++;
      if (pc !== next) this.jumped[address]++;
      const routine = index.routineAt(pc);
      if (routine?.entry !== pc || form?.mnemonic.startsWith('RET')) return;
      if (routine !== index.routineAt(address) || form?.mnemonic.endsWith('CALL')) this.entered[pc]++;
    });
    chip.interrupts.entered.on(({ source }) => this.entered[source.vector]++);
  }
}

/** Keil's `switch` calls one of these, with the table of cases right after the call. */
const KEIL_SWITCH = /^\?C[?_][CIL]CASE$/i;

/** The instructions of each line. What follows a jump counts only if something leads there, as it may be a table. */
function* instructionsOf({
  index,
  executed,
}: Counts): Generator<{ range: LineRange; address: number; isBranch: boolean }> {
  const { lines, image } = index.program;
  // The RET that a compiler puts after an endless loop would keep every program short of 100 %.
  const isFinalReturn = ({ file, start, end }: LineRange): boolean =>
    file.language === 'c' &&
    end === start + 1 &&
    end === index.routineAt(start)?.end &&
    start !== index.routineAt(start)?.entry;
  const entered = lines.filter(
    (range) => range.start < range.end && (executed[range.start] > 0 || !isFinalReturn(range)),
  );
  const reached = new Set(entered.map(({ start }) => start));
  const branches = new Set<number>();
  for (const address of reached) {
    if (!index.lineAt(address) || index.isConstant(address)) continue;
    const { length, continues, isCall, target } = flowAt(image.code, address);
    if (continues && !(isCall && KEIL_SWITCH.test(index.labelAt(target!) ?? ''))) reached.add(address + length);
    if (target !== undefined) reached.add(target);
    // Compilers compare with a CJNE to the next instruction, which goes only one way.
    if (continues && !isCall && target !== undefined && target !== address + length) branches.add(address);
  }
  for (const address of [...reached].sort((a, b) => a - b)) {
    const range = index.lineAt(address);
    if (range && !index.isConstant(address)) yield { range, address, isBranch: branches.has(address) };
  }
}

/** Which lines and branches of the sources the tests have run. */
export class Coverage {
  /** By the content of the flash, so that two scenarios of one build add up. */
  private readonly builds = new Map<string, Counts>();

  follow(simulation: Simulation): void {
    const { image, files } = simulation.program;
    const key = [Buffer.from(image.code).toString('latin1'), ...files.map(({ path }) => path)].join();
    const counts = this.builds.get(key) ?? new Counts(simulation.index);
    this.builds.set(key, counts);
    counts.follow(simulation);
  }

  /** By absolute path. Sources that were not found are left out. */
  bySource(): Map<string, SourceCoverage> {
    const sources = new Map<string, SourceCoverage>();
    const sourceAt = (path: string): SourceCoverage =>
      sources.get(path) ?? sources.set(path, { lines: new Map(), functions: new Map(), branches: [] }).get(path)!;
    for (const counts of this.builds.values()) {
      const { index, executed, jumped, entered } = counts;
      const busiest = new Map<string, number>();
      for (const { range, address, isBranch } of instructionsOf(counts)) {
        const { file, line } = range;
        if (file.path === undefined) continue;
        const { lines, functions, branches } = sourceAt(file.path);
        const count = executed[address];
        const before = busiest.get(`${line} ${file.path}`) ?? 0;
        busiest.set(`${line} ${file.path}`, Math.max(before, count));
        lines.set(line, (lines.get(line) ?? 0) + Math.max(0, count - before));
        if (isBranch) branches.push({ line, jumped: jumped[address], fellThrough: count - jumped[address] });
        const routine = index.routineAt(address);
        if (routine?.entry !== address) continue;
        const calls = count && Math.max(1, entered[address]);
        functions.set(routine.name, { line, count: (functions.get(routine.name)?.count ?? 0) + calls });
      }
    }
    return sources;
  }
}

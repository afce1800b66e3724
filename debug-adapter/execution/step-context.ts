import type { Machine } from '../../emulator/machine';
import { pastVector } from '../../firmware/function-entry';
import type { LineRange, Routine } from '../../firmware/program';
import type { ProgramIndex } from '../../firmware/program-index';

export function isSameLine(a: LineRange | undefined, b: LineRange | undefined): boolean {
  return a?.file === b?.file && a?.line === b?.line;
}

/** True for a line of another function, whose code the compiler has put into this one. */
export function isInlined(index: ProgramIndex, address: number): boolean {
  const line = index.lineAt(address);
  const entry = index.routineAt(address)?.entry;
  const header = line?.file.language === 'c' && index.program.lines.find(({ start }) => start === entry);
  return !!header && (line.file !== header.file || line.line < header.line);
}

/** The stack frame in which a step begins, against which later or earlier moments are judged. */
export class StepContext {
  /** How many calls and interrupts had not returned. */
  depth: number;
  readonly beginsInlined: boolean;
  private readonly routines: ReadonlySet<Routine | undefined>;

  constructor(
    private readonly machine: Machine,
    private readonly index: ProgramIndex,
  ) {
    const { cpu } = machine.chip;
    const frames = cpu.callStack();
    this.depth = frames.length;
    this.beginsInlined = isInlined(index, cpu.pc);
    this.routines = new Set(
      [pastVector(index, cpu.pc), ...frames.map(({ origin }) => origin)].map((pc) => index.routineAt(pc)),
    );
  }

  /**
   * False for the C functions that are not on the stack. This frame and its callers cannot be there, so a step over
   * lets them run unwatched, at full speed.
   */
  mayReach(address: number): boolean {
    return this.routines.has(this.index.routineAt(address)) || this.index.lineAt(address)?.file.language !== 'c';
  }

  /** An inlined function is stepped over as a call would be, unless the step begins in it. */
  passesOver(address: number): boolean {
    return !this.beginsInlined && isInlined(this.index, address);
  }

  /** Where the CPU is now. `interrupt` is any handler that the step's frame has no part in, and all that it calls. */
  relation(): 'caller' | 'same' | 'callee' | 'interrupt' {
    const frames = this.machine.chip.cpu.callStack();
    const newer = frames.length - this.depth;
    if (newer <= 0) return newer === 0 ? 'same' : 'caller';
    return frames.some((frame, at) => at < newer && frame.interrupt !== undefined) ? 'interrupt' : 'callee';
  }

  /** Takes the CPU's present frame as the step's. */
  adoptPresentFrame(): void {
    this.depth = this.machine.chip.cpu.callStack().length;
  }
}

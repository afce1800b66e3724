import type { InterruptSource } from '../../chip/types';
import type { Scope, Target } from '../../firmware/values';
import type { Debuggee } from '../debuggee';

const RETURN_ADDRESS_BYTES = 2;

/** Where names are looked up and values read. */
export interface Frame {
  readonly scope: Scope;
  readonly target: Target;
  /** The interrupt that holds this frame up. */
  readonly interruptedBy?: InterruptSource;
}

export function innermostFrame(debuggee: Debuggee): Frame {
  return { scope: debuggee.scopeAt(debuggee.target.pc), target: debuggee.target };
}

/** Innermost first. */
export function framesOf(debuggee: Debuggee): Frame[] {
  const { chip, part } = debuggee.machine;
  const callers = chip.cpu.callStack().map(({ origin, stackPointer, interrupt }) => ({
    scope: debuggee.scopeAt(origin),
    interruptedBy: part.interrupts.find(({ number }) => number === interrupt),
    target: {
      peek: chip.peek.bind(chip),
      pc: origin,
      caller: { stackPointer: stackPointer - RETURN_ADDRESS_BYTES, interrupted: interrupt !== undefined },
    },
  }));
  return [innermostFrame(debuggee), ...callers];
}

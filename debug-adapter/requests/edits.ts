import type { Input } from '../../emulator/inputs';
import type { Session } from '../session';

/** Applies the user's changes, and has the editor read again whatever they may have touched. */
export function applyEdits({ debuggee, client }: Session, inputs: readonly Input[]): void {
  const { runner, machine } = debuggee;
  const { cpu } = machine.chip;
  const { pc, stackPointer } = cpu;
  runner.input(...inputs);
  if (runner.state !== 'stopped' || !client.features.supportsInvalidatedEvent) return;
  const moved = cpu.pc !== pc || cpu.stackPointer !== stackPointer;
  client.sendEvent('invalidated', { areas: moved ? ['stacks', 'variables'] : ['variables'] });
}

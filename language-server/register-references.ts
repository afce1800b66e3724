import type { Range } from 'vscode-languageserver';
import { nameOfBit } from '../chip/lookup';
import type { RegisterReference } from '../protocol/language-server';
import type { Meaning } from './meaning/chip-names';
import { referencesOnLine } from './meaning/references';
import type { Unit } from './project/unit';
import { overlaps, rangeOf } from './reader/tokens';

function namesOf(meaning: Meaning): Omit<RegisterReference, 'range'> | undefined {
  if (meaning.kind === 'register' || meaning.kind === 'plain-bit') return { register: meaning.register.name };
  if (meaning.kind !== 'bits' && meaning.kind !== 'constant') return undefined;
  const { register, field, lsb, mask } = meaning.bits;
  const bits = (mask === 1 << lsb && nameOfBit(register, lsb)) || field.name;
  return { register: register.name, bits, isMask: meaning.kind === 'constant' || !register.bitAddressable };
}

/** For the debugger's hovers and inline values. */
export function registerReferences(unit: Unit, within: Range): RegisterReference[] {
  const found: RegisterReference[] = [];
  for (let line = within.start.line; line <= within.end.line && line < unit.source.lines.length; line++) {
    for (const { tokens, meaning } of referencesOnLine(unit, line)) {
      const [range, names] = [rangeOf(tokens), namesOf(meaning)];
      if (names && overlaps(range, within)) found.push({ range, ...names });
    }
  }
  return found;
}

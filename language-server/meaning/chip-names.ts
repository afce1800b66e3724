import { bitAddressOf, constantsOf, interruptName, vectorName, VENDOR_SPELLINGS } from '../../chip/headers/symbols';
import { namedBitsOf, registerAt } from '../../chip/lookup';
import { byteOfBit, FIRST_SFR } from '../../chip/memory';
import { PART_NAMES, partNamed } from '../../chip/parts';
import type { InterruptSource, Part, PartName, Register, RegisterBits } from '../../chip/types';
import { listOf, manualHex } from '../../support/format';
import { oncePer } from '../once-per';

export interface Missing {
  readonly kind: 'missing';
  readonly what: 'register' | 'bit' | 'pin' | 'vector';
  /** Follows "has no". */
  readonly name: string;
  /** The parts that have it. */
  readonly elsewhere: readonly PartName[];
  /** What it is called here, if it is a plain 80C51's name. */
  readonly successor?: string;
}

/** What a piece of source means on the chip. */
export type Meaning =
  | { readonly kind: 'register'; readonly register: Register }
  | { readonly kind: 'bits'; readonly bits: RegisterBits }
  /** A bit of a register that is one plain number, such as ACC.7. */
  | { readonly kind: 'plain-bit'; readonly register: Register; readonly position: number }
  /** A number that stands for bits: their mask, or their position. */
  | { readonly kind: 'constant'; readonly bits: RegisterBits; readonly value: number }
  | { readonly kind: 'interrupt'; readonly source: InterruptSource; readonly value: number }
  | Missing;

/** Registers of the 80C51, the 80C52 and larger LPC900 parts, which ported code brings along. */
const SUCCESSORS = new Map(Object.entries({ IE: 'IEN0', IP: 'IP0', IPH: 'IP0H' }));
const FOREIGN_REGISTERS =
  'P3 P3M1 P3M2 T2CON T2MOD RCAP2L RCAP2H TL2 TH2 ADCON0 AD0DAT0 AD0DAT1 AD0DAT2 AD0DAT3 DEECON DEEDAT DEEADR';

const partsWhere = (has: (part: Part) => unknown) => PART_NAMES.filter((name) => has(partNamed(name)));

function namesOf(part: Part): [string, Meaning][] {
  const ofRegister = (register: Register): [string, Meaning][] => [
    [register.name, { kind: 'register', register }],
    ...namedBitsOf(register).map(([name, bits]): [string, Meaning] => [name, { kind: 'bits', bits }]),
    ...constantsOf(register).map(({ name, bits, value }): [string, Meaning] => [
      name,
      { kind: 'constant', bits, value },
    ]),
  ];
  return [
    ...part.registers.flatMap(ofRegister),
    ...part.interrupts.flatMap((source): [string, Meaning][] => [
      [interruptName(source), { kind: 'interrupt', source, value: source.number }],
      [vectorName(source), { kind: 'interrupt', source, value: source.vector }],
    ]),
  ];
}

/** Every name that the manual or the generated headers give, in upper case. */
const chipNames = oncePer((part: Part) => new Map(namesOf(part)));

function missingName(name: string): Missing | undefined {
  const elsewhere = partsWhere((part) => chipNames(part).has(name));
  const missing = { kind: 'missing', name, elsewhere, successor: SUCCESSORS.get(name) } as const;
  if (/^P[0-3]_[0-7]$/.test(name)) return { ...missing, what: 'pin', name: `pin ${name.replace('_', '.')}` };
  if (missing.successor || FOREIGN_REGISTERS.split(' ').includes(name)) return { ...missing, what: 'register' };
  const there = elsewhere.length > 0 ? chipNames(partNamed(elsewhere[0])).get(name) : undefined;
  if (there?.kind === 'interrupt') return { ...missing, what: 'vector', name: `interrupt ${there.source.number}` };
  return there && { ...missing, what: there.kind === 'register' ? 'register' : 'bit' };
}

export function meaningOfChipName(part: Part, name: string, anyCase: boolean): Meaning | undefined {
  const upper = name.toUpperCase();
  if (!anyCase && name !== upper && VENDOR_SPELLINGS[upper] !== name) return undefined;
  return chipNames(part).get(upper) ?? missingName(upper);
}

/** Undefined for RAM. */
export function meaningOfAddress(part: Part, address: number): Meaning | undefined {
  if (address < FIRST_SFR || address > 0xff) return undefined;
  const register = registerAt(part, address);
  if (register) return { kind: 'register', register };
  const elsewhere = partsWhere((other) => registerAt(other, address));
  return { kind: 'missing', what: 'register', name: `register at ${manualHex(address)}`, elsewhere };
}

export function meaningOfBit(register: Register, position: number): Meaning {
  const mask = position >= 0 && position < 8 ? 1 << position : 0;
  const fieldIn = (candidate?: Register) => candidate?.fields.find((field) => field.mask & mask);
  const field = fieldIn(register);
  if (field) return { kind: 'bits', bits: { register, field, lsb: position, mask } };
  if (mask & ~register.reservedMask) return { kind: 'plain-bit', register, position };
  const elsewhere = partsWhere((part) => fieldIn(registerAt(part, register.address)));
  const what = /^P\d$/.test(register.name) ? 'pin' : 'bit';
  return { kind: 'missing', what, name: `${what} ${register.name}.${position}`, elsewhere };
}

/** Undefined for RAM. */
export function meaningOfBitAddress(part: Part, address: number): Meaning | undefined {
  const byte = address > 0xff ? undefined : meaningOfAddress(part, byteOfBit(address));
  return byte?.kind === 'register' ? meaningOfBit(byte.register, address & 7) : byte;
}

export function meaningOfInterrupt(part: Part, number: number): Meaning {
  const sourceOn = (candidate: Part) => candidate.interrupts.find((source) => source.number === number);
  const source = sourceOn(part);
  if (source) return { kind: 'interrupt', source, value: number };
  return { kind: 'missing', what: 'vector', name: `interrupt ${number}`, elsewhere: partsWhere(sourceOn) };
}

/** The bit that a meaning names, if it names exactly one. */
export function singleBitOf(meaning: Meaning | undefined): { register: Register; position: number } | undefined {
  if (meaning?.kind === 'plain-bit') return meaning;
  if (meaning?.kind !== 'bits' || meaning.bits.mask !== 1 << meaning.bits.lsb) return undefined;
  return { register: meaning.bits.register, position: meaning.bits.lsb };
}

/** What an assembler takes the name for. */
export function addressOf(meaning: Meaning): number | undefined {
  if (meaning.kind === 'register') return meaning.register.address;
  return meaning.kind === 'bits' && meaning.bits.register.bitAddressable ? bitAddressOf(meaning.bits) : undefined;
}

export function describeMissing(part: Part, { name, elsewhere, successor }: Missing): string {
  const owners =
    elsewhere.length > 0 ? ` The ${listOf(elsewhere, 'and')} ${elsewhere.length > 1 ? 'have' : 'has'} it.` : '';
  return `The ${part.name} has no ${name}.${successor ? ` Here it is called ${successor}.` : owners}`;
}

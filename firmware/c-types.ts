import type { CType, MemorySpace } from './program';

export type IntegerType = Extract<CType, { kind: 'integer' }>;
export type PointerType = Extract<CType, { kind: 'pointer' }>;
type AggregateType = Extract<CType, { kind: 'struct' | 'union' }>;

export function integer(size: number, signed: boolean): IntegerType {
  return { kind: 'integer', size, signed };
}

export const VOID: CType = { kind: 'void' };
export const BIT: CType = { kind: 'bit' };
export const FLOAT: CType = { kind: 'float' };
export const FUNCTION: CType = { kind: 'function' };
export const BOOL: IntegerType = { ...integer(1, false), boolean: true };
export const BYTE = integer(1, false);
export const REGISTER: IntegerType = { ...BYTE, register: true };
export const INT = integer(2, true);
export const WORD = integer(2, false);

const POINTER_SIZES = { generic: 3, code: 2, xdata: 2, data: 1, idata: 1, pdata: 1, sfr: 1, bit: 1 };

export function pointerTo(target: CType, space: MemorySpace | 'generic'): PointerType {
  return { kind: 'pointer', size: POINTER_SIZES[space], space, target };
}

export function arrayOf(element: CType, dimensions: readonly number[]): CType {
  return dimensions.reduceRight<CType>((element, length) => ({ kind: 'array', length, element }), element);
}

export function sizeOf(type: CType): number {
  if (type.kind === 'array') return type.length * sizeOf(type.element);
  if (type.kind === 'float') return 4;
  return 'size' in type ? type.size : 1;
}

export function isCharacter(type: CType): boolean {
  return type.kind === 'integer' && type.size === 1 && !type.boolean && !type.register;
}

/** What to show for bytes whose type the build does not tell. */
export function typeForSize(size: number): CType {
  return size === 1 ? BYTE : arrayOf(BYTE, [size]);
}

/** Neither compiler marks a union; its members all begin at offset 0. */
export function aggregateKind(members: AggregateType['members']): AggregateType['kind'] {
  const overlap = members.length > 1 && members.every(({ offset }) => offset === 0);
  return overlap && members.some(({ type }) => type.kind !== 'bitField') ? 'union' : 'struct';
}

const SPACE_WORD = /^(?:__)?(code|data|idata|xdata|pdata)$/;
const QUALIFIER = /^(const|volatile|static|register|auto|bdata)$/;
const BASIC_WORD = /^(unsigned|signed|char|short|int|long)$/;
const NAMED_TYPES = new Map<string, CType>([
  ['void', VOID],
  ['float', FLOAT],
  ['double', FLOAT],
  ['bit', BIT],
  ['__bit', BIT],
  ['bool', BOOL],
  ['_Bool', BOOL],
  ['size_t', WORD],
]);

interface TypeNames {
  /** Plain `char` is signed in Keil C and unsigned in SDCC. */
  readonly signedChar: boolean;
  readonly aggregate: (tag: string) => CType | undefined;
  readonly typedef?: (name: string) => CType | undefined;
}

function baseType(words: readonly string[], names: TypeNames): CType | undefined {
  if (words.length === 2 && /^(struct|union)$/.test(words[0])) return names.aggregate(words[1]);
  if (words.length > 0 && words.every((word) => BASIC_WORD.test(word))) {
    const longs = words.filter((word) => word === 'long').length;
    if (!words.includes('char')) return integer(2 << Math.min(longs, 2), !words.includes('unsigned'));
    return integer(1, words.includes('signed') || (names.signedChar && !words.includes('unsigned')));
  }
  if (words.length !== 1) return undefined;
  const sized = /^(u?)int(8|16|32|64)_t$/.exec(words[0]);
  if (sized) return integer(Number(sized[2]) / 8, sized[1] === '');
  return NAMED_TYPES.get(words[0]) ?? names.typedef?.(words[0]);
}

/** The type that C spells with these words and so many stars; undefined if they spell none. */
export function typeSpelled(words: readonly string[], pointers: number, names: TypeNames): CType | undefined {
  const space = words.map((word) => SPACE_WORD.exec(word)?.[1]).find(Boolean) as MemorySpace | undefined;
  let type = baseType(
    words.filter((word) => !SPACE_WORD.test(word) && !QUALIFIER.test(word)),
    names,
  );
  for (let level = 0; type && level < pointers; level++) type = pointerTo(type, (level === 0 && space) || 'generic');
  return type;
}

import { arrayOf, BIT, integer, sizeOf, typeForSize, type TypeNames, typeSpelled } from '../c-types';
import { instructionsBetween } from '../code-flow';
import { contains } from '../line-ranges';
import type { AddressRange, CType, LineRange, LocalVariable, Routine, SourceFile, Storage } from '../program';
import { type Declaration, DeclarationReader } from '../sources/declarations';
import type { SdccBuild } from './build';
import type { SymbolName } from './cdb';
import { isCompilerName, registerStorage, type SdccSymbols } from './symbols';

/** A local as far as the build tells. */
interface Found {
  readonly name: string;
  readonly storage: Storage;
  readonly type?: CType;
  readonly size?: number;
  readonly level?: number;
  readonly block?: number;
}

const PUSH = 0xc0;
const SP = 0x81;

/** The address of `_bp`, from `push _bp` and then `mov _bp,sp` or `mov a,sp`. */
function framePointerOf({ start, end }: AddressRange, code: Uint8Array): number | undefined {
  for (const [at] of instructionsBetween(code, start, end)) {
    if (code[at] === PUSH && [0x85, 0xe5].includes(code[at + 2]) && code[at + 3] === SP) return code[at + 1];
  }
  return undefined;
}

function spanOf(block: Declaration['block'], lines: readonly LineRange[]): AddressRange | undefined {
  const inside = lines.filter(({ line }) => block && block.first <= line && line <= block.last);
  return inside.length > 0 ? { start: inside[0].start, end: inside[inside.length - 1].end } : undefined;
}

/**
 * SDCC 4 writes no symbol records for the locals of a function that calls no other.
 * Their places are then taken from the address records and the listing, and their types from the source.
 */
export class SdccLocals {
  private readonly readers = new Map<SourceFile, DeclarationReader>();

  constructor(
    private readonly build: SdccBuild,
    private readonly symbols: SdccSymbols,
    private readonly lines: readonly LineRange[],
  ) {}

  of(routine: Routine): LocalVariable[] {
    const found = this.recorded(routine);
    const header = this.lines.findLast(({ start }) => start === routine.start);
    const lines = this.lines.filter(({ start, file }) => contains(routine, start) && file === header?.file);
    const reader = header && found.length > 0 ? this.readerOf(header.file) : undefined;
    const declarations = reader?.declarationsIn(routine.name, header?.line ?? 0) ?? [];
    const names = this.typeNames(routine.module ?? '', reader);
    // Parameters have a block of their own, numbered before the body's.
    const outerBlocks = found.flatMap(({ level, block }) => (level === 1 && block !== undefined ? block : []));

    const unclaimed = [...declarations];
    const described = found.flatMap((local) => {
      const index = unclaimed.findIndex(({ name }) => name === local.name);
      const declaration = index < 0 ? undefined : unclaimed.splice(index, 1)[0];
      // What is neither declared here nor anywhere at run time was an inlined function's.
      if (!declaration && declarations.length > 0 && local.storage.kind === 'optimizedOut') return [];
      const isParameter = local.level === 1 && outerBlocks.some((block) => block > (local.block ?? 0));
      const variable: LocalVariable = {
        name: local.name,
        storage: local.storage,
        type: local.type ?? declaredType(local, declaration, names),
        role: declaration?.role ?? (isParameter ? 'parameter' : 'local'),
        scope: spanOf(declaration?.block, lines),
      };
      return { variable, order: declaration ? declarations.indexOf(declaration) : declarations.length };
    });
    return described.sort((a, b) => a.order - b.order).map(({ variable }) => variable);
  }

  /** In the order of their blocks, which is the order of declaration among those of one name. */
  private recorded(routine: Routine): Found[] {
    const { cdb, listings, image } = this.build;
    const isOwn = (symbol: SymbolName) =>
      symbol.function === routine.name && (symbol.module ?? routine.module) === routine.module;
    const typed = this.symbols.all.filter(isOwn);
    const framePointer = typed.some(({ space }) => space === 'B') ? framePointerOf(routine, image.code) : undefined;
    const listing = listings.find(
      ({ module, allocations }) => module === routine.module && allocations.has(routine.name),
    );

    const found: Found[] = typed.map((symbol) => {
      const { space, details } = symbol;
      const storage: Storage =
        space === 'B' && framePointer !== undefined
          ? { kind: 'stack', framePointer, offset: Number(details[1]) || 0 }
          : (this.symbols.memoryOf(symbol) ?? registerStorage(details));
      return { ...symbol, storage, type: this.symbols.typeOf(symbol) };
    });
    for (const symbol of cdb.addresses.values()) {
      if (!isOwn(symbol) || typed.some(({ key }) => key === symbol.key)) continue;
      const size = listing?.labels.find(({ key }) => key === symbol.key)?.size;
      found.push({ ...symbol, size, storage: { kind: 'memory', space: 'data', address: symbol.address } });
    }
    found.sort((a, b) => (a.block ?? 0) - (b.block ?? 0));

    const named = new Set(found.map(({ name }) => name));
    for (const { name, registers = [], label } of listing?.allocations.get(routine.name) ?? []) {
      if (named.has(name)) continue;
      const place = listing?.labels.find((listed) => listed.name === label);
      const storage: Storage = place
        ? { kind: 'memory', space: place.space, address: place.address }
        : registerStorage(registers);
      found.push({ name, storage, size: storage.kind === 'registers' ? storage.registers.length : place?.size });
    }
    return found.filter(({ name }) => !isCompilerName(name));
  }

  private readerOf(file: SourceFile): DeclarationReader {
    let reader = this.readers.get(file);
    if (!reader) this.readers.set(file, (reader = new DeclarationReader(this.build.sources.linesOf(file))));
    return reader;
  }

  private typeNames(module: string, reader?: DeclarationReader): TypeNames {
    const plain = { signedChar: false, aggregate: (tag: string) => this.symbols.types.aggregate(tag, module) };
    return { ...plain, typedef: (name) => typeSpelled(reader?.typedefOf(name) ?? [], 0, plain) };
  }
}

/** The declared type if it agrees with the room that the variable has; else plain unsigned bytes. */
function declaredType(
  { size, storage }: Found,
  declaration: Declaration | undefined,
  names: TypeNames,
): CType | undefined {
  if (storage.kind === 'memory' && storage.space === 'bit') return BIT;
  if (declaration) {
    const { role, specifiers, pointers, dimensions } = declaration;
    const decays = role === 'parameter' && dimensions.length > 0;
    const base = typeSpelled(specifiers, pointers + Number(decays), names);
    const type =
      base &&
      (decays
        ? base
        : arrayOf(
            base,
            dimensions.map((length) => length || (size ?? 0) / sizeOf(base)),
          ));
    if (type && Number.isInteger(sizeOf(type)) && sizeOf(type) > 0 && sizeOf(type) === (size ?? sizeOf(type)))
      return type;
  }
  if (!size) return undefined;
  return size === 2 || size === 4 ? integer(size, false) : typeForSize(size);
}

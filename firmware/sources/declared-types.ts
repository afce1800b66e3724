import { arrayOf, integer, sizeOf, typeForSize, typeSpelled } from '../c-types';
import type { AddressRange, CType, LineRange, SourceFile } from '../program';
import type { Declaration } from './c-outline';
import type { SourceFinder } from './source-finder';

interface Language {
  readonly signedChar: boolean;
  /** The structs that the debug information has. */
  readonly aggregate?: (tag: string) => CType | undefined;
}

const LONGEST_TYPEDEF_CHAIN = 8;

/** The code of the inner block that holds a declaration; undefined for one of the whole function. */
export function blockScope({ block }: Declaration, linesOfFunction: readonly LineRange[]): AddressRange | undefined {
  const inside = linesOfFunction.filter(({ line }) => block && block.first <= line && line <= block.last);
  return inside.length > 0 ? { start: inside[0].start, end: inside[inside.length - 1].end } : undefined;
}

/** What to show where only the size is known. */
export function unsignedOfSize(size: number | undefined): CType | undefined {
  if (!size) return undefined;
  return size === 2 || size === 4 ? integer(size, false) : typeForSize(size);
}

/** Takes from the C sources what a build's debug information leaves out. */
export class DeclaredTypes {
  constructor(
    private readonly sources: SourceFinder,
    private readonly language: Language,
  ) {}

  inFunction(name: string, file: SourceFile, line: number): Declaration[] {
    return [...(this.sources.outlineOf(file).functionNamed(name, line)?.declarations ?? [])];
  }

  /** The declared type, if it is known and agrees with the size that the build gives. */
  of(declaration: Declaration, file: SourceFile, size?: number): CType | undefined {
    const type = this.spelled(declaration, file, size, 0);
    const bytes = type ? sizeOf(type) : 0;
    return Number.isInteger(bytes) && bytes > 0 && bytes === (size ?? bytes) ? type : undefined;
  }

  ofGlobal(name: string, file: SourceFile, size?: number): CType | undefined {
    const declaration = this.fileLevel('variables', name, file);
    return (declaration && this.of(declaration, file, size)) ?? unsignedOfSize(size);
  }

  private spelled(
    declaration: Declaration,
    file: SourceFile,
    size: number | undefined,
    depth: number,
  ): CType | undefined {
    const { role, specifiers, pointers, dimensions } = declaration;
    const decays = role === 'parameter' && dimensions.length > 0;
    const base = typeSpelled(specifiers, pointers + Number(decays), {
      signedChar: this.language.signedChar,
      aggregate: (tag) => this.language.aggregate?.(tag),
      typedef: (name) => {
        const definition = depth < LONGEST_TYPEDEF_CHAIN ? this.fileLevel('types', name, file) : undefined;
        return definition && this.spelled(definition, file, undefined, depth + 1);
      },
    });
    if (!base || decays) return base;
    return arrayOf(
      base,
      dimensions.map((length) => length || (size ?? 0) / sizeOf(base)),
    );
  }

  private fileLevel(kind: 'variables' | 'types', name: string, file: SourceFile): Declaration | undefined {
    const inFile = (file: SourceFile) => this.sources.outlineOf(file)[kind].get(name);
    return inFile(file) ?? this.sources.includedBy(file).map(inFile).find(Boolean);
  }
}

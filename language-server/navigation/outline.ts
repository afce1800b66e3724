import { SymbolKind, type DocumentSymbol } from 'vscode-languageserver';
import type { Definition, Source } from '../reader/source';
import { rangeOf } from '../reader/tokens';

const KINDS: Record<Definition['kind'], SymbolKind> = {
  label: SymbolKind.Function,
  macro: SymbolKind.Method,
  segment: SymbolKind.Namespace,
  sfr: SymbolKind.Variable,
  bit: SymbolKind.Boolean,
  equate: SymbolKind.Constant,
  text: SymbolKind.Constant,
  variable: SymbolKind.Variable,
};

const RESERVING = /^\.?(?:DS|DBIT|BLK[BW])$/;
const DATA = /^\.?(?:DB|DW|BYTE|WORD|ASCI[IZ])$/;

function kindOf({ statements }: Source, { kind, name }: Definition): SymbolKind {
  const word = kind === 'label' ? ((statements.get(name.line) ?? statements.get(name.line + 1))?.word ?? '') : '';
  return RESERVING.test(word) ? SymbolKind.Variable : DATA.test(word) ? SymbolKind.Array : KINDS[kind];
}

/** Null for C, which other servers outline. */
export function outline(source: Source): DocumentSymbol[] | null {
  if (source.language !== 'assembly') return null;
  const definitions = [...source.definitions.values()]
    .flat()
    .filter(({ scope }) => !scope)
    .sort((a, b) => a.name.line - b.name.line);
  return definitions.map((definition, index) => {
    const { kind, name, value } = definition;
    // A routine runs up to the next name, so that breadcrumbs and sticky scroll can show it.
    const following = definitions.at(index + 1)?.name.line ?? source.lines.length;
    const line = kind === 'label' || kind === 'macro' ? Math.max(name.line, following - 1) : name.line;
    return {
      name: name.text,
      detail: source.textOf(value),
      kind: kindOf(source, definition),
      range: { start: { line: name.line, character: 0 }, end: { line, character: source.lines[line].text.length } },
      selectionRange: rangeOf([name]),
    };
  });
}

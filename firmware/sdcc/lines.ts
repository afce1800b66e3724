import { flowAt } from '../../chip/flow';
import { contains, type LineMark, lineRanges } from '../line-ranges';
import type { AddressRange, LineRange } from '../program';
import { looseName } from '../sources/folders';
import type { SdccBuild } from './build';

const ASSEMBLY_EXTENSIONS = ['asm', 's', 'a51', 'src'];

/** A line that is only a place to jump to: `case 1:`, `} else {`, `do {`, `while (1) {`. */
const ONLY_A_LABEL = /^\}?(do|else|case[^:]*:|\w+:|while\((1|true)\)|for\(;;\))\{?(\/[/*].*)?$/;

function cMarks({ cdb, listings, sources }: SdccBuild, functions: readonly AddressRange[]): LineMark[] {
  const listed = listings.flatMap(({ cLines }) => cLines);
  const isListedAt = new Set(listed.map(({ address }) => address));
  const marks = [
    ...cdb.cLines.filter(({ address }) => !isListedAt.has(address)).sort((a, b) => a.line - b.line),
    ...listed,
  ].map(({ file, line, address }) => ({ file: sources.find([file], 'c'), line, address }));
  // The .cdb keeps one address for each line and block, so a function on one line is marked only at its end.
  for (const range of functions) {
    const inside = marks.filter(({ address }) => contains(range, address)).sort((a, b) => a.line - b.line);
    if (inside.length > 0 && inside.every(({ address }) => address !== range.start)) {
      marks.push({ ...inside[0], address: range.start });
    }
  }
  return marks.sort((a, b) => a.address - b.address);
}

/**
 * The optimiser moves the mark of a line that begins at a label to before the jump that ends the previous line.
 * Left there, a breakpoint on `case 2:` would stop at the `break` of case 1, and never in case 2.
 */
function movedPastJumps(marks: LineMark[], functions: readonly AddressRange[], build: SdccBuild): LineMark[] {
  const moved = [...marks];
  for (let index = marks.length - 1; index >= 0; index--) {
    const { address, file, line } = marks[index];
    const { continues, length, target } = flowAt(build.image.code, address);
    const owner = functions.find((range) => contains(range, address));
    const after = address + length;
    if (continues || !owner || address === owner.start || target === address || after >= owner.end) continue;
    const next = moved[index + 1]?.address ?? Infinity;
    const text = () => (build.sources.linesOf(file)[line - 1] ?? '').replace(/\s/g, '');
    if (next > after || (next === after && ONLY_A_LABEL.test(text()))) moved[index] = { file, line, address: after };
  }
  return moved;
}

function assemblyMarks({ cdb, listings, sources }: SdccBuild): LineMark[] {
  const mark = (stem: string, line: number, address: number): LineMark => {
    const names = ASSEMBLY_EXTENSIONS.map((extension) => `${stem}.${extension}`);
    return { file: sources.find(names, 'assembly'), line, address };
  };
  const compiled = new Set(cdb.modules.map(looseName));
  const isCompiled = new Map(
    [...new Set(cdb.assemblyLines.map(({ file }) => file))].map((file) => [file, compiled.has(looseName(file))]),
  );
  const marks = cdb.assemblyLines.flatMap(({ file, line, address }) =>
    isCompiled.get(file) ? [] : mark(file, line, address),
  );
  const marked = new Set(marks.map(({ address }) => address));
  for (const { stem, instructions } of listings.filter(({ isCompiled }) => !isCompiled)) {
    // The assembler records no lines for included files, which is how their instructions are told apart.
    const hasRecords = instructions.some(({ address }) => marked.has(address));
    for (const { address, line, include } of instructions.filter(({ address }) => !marked.has(address))) {
      if (hasRecords && include) marks.push({ file: sources.find([include], 'assembly'), line, address });
      else if (!hasRecords && !include) marks.push(mark(stem, line, address));
    }
  }
  return marks;
}

export function sdccLines(build: SdccBuild, functions: readonly AddressRange[]): LineRange[] {
  const { code } = build.image;
  const marks = [...movedPastJumps(cMarks(build, functions), functions, build), ...assemblyMarks(build)];
  return lineRanges(marks, functions, code).map((range) =>
    range.file.language === 'c'
      ? range
      : { ...range, end: Math.min(range.end, range.start + flowAt(code, range.start).length) },
  );
}

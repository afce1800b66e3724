import { dirname } from 'node:path';
import type { Position } from 'vscode-languageserver';
import { signaturesOf } from '../meaning/operands';
import { nearest } from '../project/folder-index';
import { assemblerOf, type Unit } from '../project/unit';
import { ASSEMBLY_FILE, type SourceFile, type Workspace } from '../project/workspace';
import { directiveHelp } from '../reader/directives';
import type { Source } from '../reader/source';
import type { Token } from '../reader/tokens';

export interface Occurrence {
  readonly file: SourceFile;
  readonly token: Token;
  readonly defines: boolean;
}

/** One name in assembly, followed through includes and across modules. */
export interface AssemblySymbol {
  readonly token: Token;
  /** All in which the name means this symbol. */
  readonly files: readonly SourceFile[];
  readonly occurrences: readonly Occurrence[];
  /** The path of a C file that the linker may connect to it. */
  readonly findUserInC: () => string | undefined;
}

const MOST_FILES = 500;

type Module = readonly SourceFile[];

/** Each assembly file of the workspace, with what it includes. The unit's own is first. */
function modulesAround(workspace: Workspace, { files }: Unit): Module[] {
  const { path } = files[0];
  const others =
    path === undefined ? [] : workspace.indexAround(path).paths.filter((it) => it !== path && ASSEMBLY_FILE.test(it));
  const read = others.slice(0, MOST_FILES).flatMap((it) => workspace.fileAt(it, 'assembly') ?? []);
  return [files, ...read.map((file) => workspace.withIncludes(file).files)];
}

function definesGlobally({ source }: SourceFile, matches: (text: string) => boolean, key: string): boolean {
  return source.definitions.get(key)?.some(({ scope, name }) => !scope && matches(name.text)) ?? false;
}

/** The files in which the name is the same symbol as in the first module. */
function filesSharing(modules: readonly Module[], matches: (text: string) => boolean, key: string): SourceFile[] {
  const own = modules[0][0];
  const definerIn = (module: Module) => module.find((file) => definesGlobally(file, matches, key));
  const shares = (module: Module) => module.some(({ source }) => source.sharedNames.has(key));
  const exported = modules.filter((module) => definerIn(module) && shares(module));
  const holding = modules.filter((module) => module.includes(own));
  // Of several programs in one workspace, the nearest is the one that this file is linked with.
  const home = holding.find(definerIn) ?? nearest(exported, own.path ?? '', ([{ path }]) => dirname(path ?? ''));
  const definer = home && definerIn(home);
  if (!definer) return [own];
  const rivals = exported.filter((module) => definerIn(module) !== definer);
  const isExported = exported.some((module) => definerIn(module) === definer);
  const imports = (module: Module) =>
    isExported &&
    !definerIn(module) &&
    // sdas can be told to take any undefined name for another module's.
    (shares(module) || assemblerOf(module[0].source) === 'sdas') &&
    nearest([home, ...rivals], module[0].path ?? '', ([{ path }]) => dirname(path ?? '')) === home;
  return [...new Set([own, ...modules.filter((module) => module.includes(definer) || imports(module)).flat()])];
}

/** Both compilers may put an underscore before C's name, and Keil's linker ignores letter case. */
function userInC(workspace: Workspace, { files: [{ path }] }: Unit, key: string): string | undefined {
  const paths = path === undefined ? [] : workspace.indexAround(path).paths.filter((it) => /\.[ch]$/i.test(it));
  const isSame = ({ text }: Token) => [key, key.replace(/^_/, '')].includes(text.toUpperCase());
  return paths.slice(0, MOST_FILES).find((it) => workspace.fileAt(it, 'c')?.source.code.some(isSame));
}

function isOperationWord(source: Source, token: Token): boolean {
  const statement = source.statements.get(token.line);
  return statement?.operation === token && Boolean(signaturesOf(statement.word) ?? directiveHelp(statement.word));
}

export function symbolAt(workspace: Workspace, unit: Unit, position: Position): AssemblySymbol | undefined {
  const token = unit.source.tokenAt(position);
  if (unit.source.language !== 'assembly' || token?.kind !== 'name' || isOperationWord(unit.source, token))
    return undefined;
  const key = token.text.toUpperCase();
  const matches = (text: string) => (unit.assembler === 'sdas' ? text === token.text : text.toUpperCase() === key);
  const localIn = (source: Source, { line }: Token) =>
    source.definitions
      .get(key)
      ?.findLast(({ scope, name }) => scope && scope.from <= line && line <= scope.to && matches(name.text));
  const local = localIn(unit.source, token);
  const files = local ? [unit.files[0]] : filesSharing(modulesAround(workspace, unit), matches, key);
  const occurrences = files.flatMap((file) => {
    const { source } = file;
    const definitions = source.definitions.get(key) ?? [];
    return source.lines
      .flatMap(({ tokens }) => tokens.filter(({ kind, text }) => kind === 'name' && matches(text)))
      .filter((it) => localIn(source, it) === local && !isOperationWord(source, it) && !namesFile(source, it))
      .map((it) => ({ file, token: it, defines: definitions.some(({ name }) => name === it) }));
  });
  const isShared = files.some(({ source }) => source.sharedNames.has(key));
  return { token, files, occurrences, findUserInC: () => (isShared ? userInC(workspace, unit, key) : undefined) };
}

/** A module often has the name of its main routine, but is another thing. */
function namesFile(source: Source, { line }: Token): boolean {
  return /^(?:\.MODULE|NAME|INCLUDE)$/.test(source.statements.get(line)?.word ?? '');
}

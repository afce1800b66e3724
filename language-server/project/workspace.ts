import { statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { readTextFile } from '../../support/text-file';
import { readSource } from '../reader/read';
import type { Include, Source } from '../reader/source';
import type { Language } from '../reader/tokens';
import { FolderIndex } from './folder-index';
import { readProjectFacts, type ProjectFacts } from './project-files';

export interface SourceFile {
  readonly uri: string;
  /** Absent until a new file is saved. */
  readonly path?: string;
  readonly source: Source;
}

/** A file with all that it includes. */
export interface Inclusion {
  /** The file itself first. */
  readonly files: readonly SourceFile[];
  readonly notFound: readonly Include[];
}

/** Limits far above firmware for 2 kB of flash. They keep other projects' files from costing much. */
const MOST_INCLUDED_FILES = 64;
const LARGEST_SOURCE = 4 * 1024 * 1024;

export const ASSEMBLY_FILE = /\.(?:a51|s51|asm51|asm|inc|s|src|mcu)$/i;

export function pathOf(uri: string): string | undefined {
  return uri.startsWith('file:') ? URI.parse(uri).fsPath : undefined;
}

/** Changes whenever the file does; undefined if it is no file. */
function stampOf(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${stats.mtimeMs} ${stats.size}` : undefined;
  } catch {
    return undefined;
  }
}

/** The sources, from the editor if they are open and from disk otherwise, each read once. */
export class Workspace {
  roots: string[] = [];
  private readonly open = new Map<string, { document: TextDocument; file?: SourceFile; earlier?: Source }>();
  private readonly onDisk = new Map<string, { stamp: string; file: SourceFile }>();
  private readonly indexes = new Map<string, FolderIndex>();
  private readonly facts = new Map<string, ProjectFacts>();

  get documents(): TextDocument[] {
    return [...this.open.values()].map(({ document }) => document);
  }

  documentAt(uri: string): TextDocument | undefined {
    return this.open.get(pathOf(uri) ?? uri)?.document;
  }

  /** For a document that was opened or changed. */
  update(document: TextDocument): void {
    const key = pathOf(document.uri) ?? document.uri;
    const known = this.open.get(key);
    this.open.set(key, { document, earlier: known?.file?.source ?? known?.earlier });
  }

  close(uri: string): void {
    this.open.delete(pathOf(uri) ?? uri);
  }

  /** For when files may have come or gone. */
  forgetFolders(): void {
    this.indexes.clear();
    this.facts.clear();
  }

  openFile(uri: string): SourceFile | undefined {
    return this.fromEditor(pathOf(uri) ?? uri);
  }

  fileAt(path: string, language: Language): SourceFile | undefined {
    return this.fromEditor(path) ?? this.fromDisk(path, language);
  }

  /** Of the workspace folder that holds the file, or else of the file's own folder. */
  indexAround(path: string): FolderIndex {
    const root = this.roots.find((folder) => path.startsWith(folder + sep)) ?? dirname(path);
    if (!this.indexes.has(root)) this.indexes.set(root, new FolderIndex(root));
    return this.indexes.get(root)!;
  }

  factsAround(path: string): ProjectFacts {
    const folder = dirname(path);
    if (!this.facts.has(folder)) this.facts.set(folder, readProjectFacts(folder, this.indexAround(path)));
    return this.facts.get(folder)!;
  }

  withIncludes(main: SourceFile): Inclusion {
    const files = [main];
    const notFound: Include[] = [];
    for (const { path, source } of files) {
      for (const include of source.includes) {
        const room = files.length < MOST_INCLUDED_FILES;
        const file = path && room ? this.findInclude(include, path, main.source.language) : undefined;
        if (!file) notFound.push(include);
        else if (!files.some((known) => known.path === file.path)) files.push(file);
      }
    }
    return { files, notFound };
  }

  private findInclude(include: Include, from: string, language: Language): SourceFile | undefined {
    const written = include.path.replaceAll('\\', '/');
    // On Windows, merely looking at //host/share would connect to that host.
    if (written.startsWith('//')) return undefined;
    const kind = /\.h$/i.test(written) ? 'c' : language;
    const beside = this.fileAt(resolve(dirname(from), written), kind);
    const elsewhere = beside ? undefined : this.indexAround(from).find(written, from);
    return elsewhere === undefined ? beside : this.fileAt(elsewhere, kind);
  }

  private fromEditor(key: string): SourceFile | undefined {
    const entry = this.open.get(key);
    if (!entry || entry.file) return entry?.file;
    const { uri, languageId } = entry.document;
    const isC = languageId === 'c' || languageId === 'cpp' || /\.[ch]$/i.test(uri);
    const source = readSource(entry.document.getText(), isC ? 'c' : 'assembly', entry.earlier);
    return (entry.file = { uri, path: pathOf(uri), source });
  }

  private fromDisk(path: string, language: Language): SourceFile | undefined {
    const stamp = stampOf(path);
    if (stamp === undefined) return undefined;
    const known = this.onDisk.get(path);
    if (known?.stamp === stamp && known.file.source.language === language) return known.file;
    let text: string;
    try {
      text = readTextFile(path, LARGEST_SOURCE);
    } catch {
      return undefined;
    }
    const file = { uri: URI.file(path).toString(), path, source: readSource(text, language) };
    this.onDisk.set(path, { stamp, file });
    return file;
  }
}

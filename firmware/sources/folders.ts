import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

interface FolderEntry {
  readonly name: string;
  readonly looseName: string;
  readonly path: string;
  readonly isFolder: boolean;
}

/**
 * What survives of a name in debug information: Keil upper-cases it and writes it in the author's code page,
 * and SDCC replaces punctuation, spaces and accents by underscores.
 */
export function looseName(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[^a-z0-9.]+/g, '_');
}

/** Splits a path written on any system. */
export function segmentsOf(path: string): string[] {
  return path.split(/[\\/]/).filter((segment) => segment !== '' && segment !== '.');
}

export function baseNameOf(path: string): string {
  return segmentsOf(path).at(-1) ?? '';
}

export function stemOf(path: string): string {
  return baseNameOf(path).replace(/\.[^.]*$/, '');
}

export function leadsToFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function list(folder: string): FolderEntry[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).map((entry) => {
      const path = join(folder, entry.name);
      const isFolder = entry.isSymbolicLink() ? leadsToFolder(path) : entry.isDirectory();
      return { name: entry.name, looseName: looseName(entry.name), path, isFolder };
    });
  } catch {
    // A folder that is missing or closed to us holds nothing that we could use.
    return [];
  }
}

/** Looks through folders as forgivingly as Windows does, reading each only once. */
export class Folders {
  private readonly listings = new Map<string, FolderEntry[]>();

  entriesOf(folder: string): FolderEntry[] {
    let entries = this.listings.get(folder);
    if (!entries) this.listings.set(folder, (entries = list(folder)));
    return entries;
  }

  /** The exact name if there is one, else one in another letter case, else the only one that is loosely alike. */
  entryNamed(folder: string, name: string, isFolder: boolean): FolderEntry | undefined {
    const loose = looseName(name);
    const alike = this.entriesOf(folder).filter((entry) => entry.isFolder === isFolder && entry.looseName === loose);
    return (
      alike.find((entry) => entry.name === name) ??
      alike.find((entry) => entry.name.toLowerCase() === name.toLowerCase()) ??
      (alike.length === 1 ? alike[0] : undefined)
    );
  }

  fileAt(base: string, segments: readonly string[]): string | undefined {
    let path: string | undefined = segments.length > 0 ? base : undefined;
    for (const [index, segment] of segments.entries()) {
      if (path === undefined) break;
      path = segment === '..' ? join(path, '..') : this.entryNamed(path, segment, index < segments.length - 1)?.path;
    }
    return segments.at(-1) === '..' ? undefined : path;
  }
}

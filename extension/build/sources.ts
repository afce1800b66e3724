import path from 'node:path';
import * as vscode from 'vscode';
import { BUILD_FOLDER } from '../../toolchain/sdcc-build';
import { DEFAULT_SOURCES } from './definition';

async function expand(folder: string, pattern: string): Promise<string[]> {
  const segments = pattern.split(/[\\/]/);
  const firstWild = segments.findIndex((segment) => /[*?{]/.test(segment));
  if (firstWild < 0) return [path.resolve(folder, pattern)];
  // A search cannot leave its base folder, so `../` goes into the base.
  const base = vscode.Uri.file(path.resolve(folder, segments.slice(0, firstWild).join('/')));
  const files = await vscode.workspace.findFiles(
    new vscode.RelativePattern(base, segments.slice(firstWild).join('/')),
    `**/${BUILD_FOLDER}/**`,
  );
  return files.map((file) => file.fsPath).sort();
}

/** The files that the patterns name, relative to the folder: SDCC cannot open every absolute path on Windows. */
export async function findSources(folder: string, patterns: readonly string[] = DEFAULT_SOURCES): Promise<string[]> {
  const files = new Set((await Promise.all(patterns.map((pattern) => expand(folder, pattern)))).flat());
  const isCompilerOutput = (file: string) => file.endsWith('.asm') && files.has(file.replace(/asm$/, 'c'));
  return [...files].filter((file) => !isCompilerOutput(file)).map((file) => path.relative(folder, file));
}

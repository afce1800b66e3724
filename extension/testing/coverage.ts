import * as vscode from 'vscode';
import type { SourceRecord } from './lcov-reader';

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

export function fileCoverageOf({ path, lines, branches, functions }: SourceRecord): vscode.FileCoverage {
  const at = (line: number) => new vscode.Position(line - 1, 0);
  const statements = [...lines].map(([line, count]) => {
    const ways = (branches.get(line) ?? []).map(
      (taken, way) => new vscode.BranchCoverage(taken, undefined, way % 2 === 0 ? 'jumps' : 'falls through'),
    );
    return new vscode.StatementCoverage(count, at(line), ways);
  });
  const declarations = [...functions].map(
    ([name, { line, count }]) => new vscode.DeclarationCoverage(name, count, at(line)),
  );
  const all = [...statements, ...declarations];
  const coverage = vscode.FileCoverage.fromDetails(vscode.Uri.file(path), all);
  details.set(coverage, all);
  return coverage;
}

export const loadDetailedCoverage = (_: vscode.TestRun, coverage: vscode.FileCoverage) =>
  Promise.resolve(details.get(coverage) ?? []);

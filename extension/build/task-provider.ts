import path from 'node:path';
import * as vscode from 'vscode';
import { listOf } from '../../support/format';
import { InputError } from '../../support/input-error';
import { describeMemoryUse } from '../../toolchain/memory-use';
import { buildWithSdcc } from '../../toolchain/sdcc-build';
import { mentionsPart } from '../mentions-part';
import { LPC91X } from '../names';
import { buildTerminal, type Build } from './build-terminal';
import { DEFAULT_OUTPUT, PROBLEM_MATCHER, readBuildDefinition } from './definition';
import { requireSdcc } from './missing-sdcc';
import { findSources } from './sources';

function buildOf(task: vscode.TaskDefinition, scope: vscode.WorkspaceFolder): Build {
  return async (log, signal) => {
    const { output, includePaths, compilerOptions: options, ...given } = readBuildDefinition(task);
    const folder = path.resolve(scope.uri.fsPath, given.folder);
    const sources = await findSources(folder, given.sources);
    if (sources.length === 0) {
      throw new InputError(`No file in ${folder} matches ${listOf(given.sources, 'or')}. Set "sources" in tasks.json.`);
    }
    const project = { folder, sources, output, includePaths, options };
    const { succeeded, memory } = await buildWithSdcc(project, { sdccFolder: requireSdcc(), log, signal });
    log('');
    log(succeeded ? `Built ${output}.` : 'The build failed.');
    if (memory) log(describeMemoryUse(memory));
    return succeeded;
  };
}

function buildTask(definition: vscode.TaskDefinition, scope: vscode.WorkspaceFolder, name = 'Build with SDCC') {
  const execution = new vscode.CustomExecution((resolved) => Promise.resolve(buildTerminal(buildOf(resolved, scope))));
  const task = new vscode.Task(definition, scope, name, LPC91X, execution, PROBLEM_MATCHER);
  task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true, showReuseMessage: false };
  return task;
}

/** Builds the sources of one folder, for a project that has no task. Gives the program, unless the build fails. */
export async function runDefaultBuild(scope: vscode.WorkspaceFolder, folder: string): Promise<string | undefined> {
  const task = buildTask({ type: LPC91X, folder }, scope);
  const ended = new Promise<number | undefined>((resolve) => {
    const listener = vscode.tasks.onDidEndTaskProcess(({ execution, exitCode }) => {
      if (execution.task.definition.folder !== folder) return;
      listener.dispose();
      resolve(exitCode);
    });
  });
  await vscode.tasks.executeTask(task);
  return (await ended) === 0 ? path.join(folder, DEFAULT_OUTPUT) : undefined;
}

async function detectedTasks(scope: vscode.WorkspaceFolder): Promise<vscode.Task[]> {
  const folder = scope.uri.fsPath;
  const ours = (await findSources(folder)).some((source) => mentionsPart(path.join(folder, source)));
  return ours ? [buildTask({ type: LPC91X }, scope)] : [];
}

export function registerBuildTasks(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.tasks.registerTaskProvider(LPC91X, {
      provideTasks: async () =>
        (await Promise.all((vscode.workspace.workspaceFolders ?? []).map(detectedTasks))).flat(),
      resolveTask: ({ definition, scope, name }) => {
        const folder = typeof scope === 'object' ? scope : vscode.workspace.workspaceFolders?.[0];
        return folder && buildTask(definition, folder, name);
      },
    }),
  );
}

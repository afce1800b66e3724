import * as vscode from 'vscode';
import { FLASH_BYTES, RAM_BYTES } from '../../chip/memory';
import { decodeText } from '../../support/text-file';
import { describeMemoryUse, readMemoryUse } from '../../toolchain/memory-use';
import { PART_MENTION } from '../mentions-part';
import { isInOurProject } from '../workspace';

const LINKER_REPORTS = '**/*.{mem,m51,M51,map,MAP}';

/** Shows flash and RAM use after each build, whoever ran the linker: our task, make or uVision. */
export function registerMemoryStatus(context: vscode.ExtensionContext): void {
  const item = vscode.window.createStatusBarItem('lpc91x.memory', vscode.StatusBarAlignment.Left);
  item.name = 'LPC91x Memory Use';

  async function show(report: vscode.Uri): Promise<void> {
    const editedHere = vscode.window.visibleTextEditors.some(({ document }) => PART_MENTION.test(document.getText()));
    if (!editedHere && !isInOurProject(report)) return;
    // The report may be gone again by now.
    const use = readMemoryUse(await vscode.workspace.fs.readFile(report).then(decodeText, () => ''));
    if (!use) return;
    const overflows = use.flashBytes > FLASH_BYTES || use.ramBytes > RAM_BYTES;
    item.text = `Flash ${use.flashBytes}/${FLASH_BYTES} · RAM ${use.ramBytes}/${RAM_BYTES}`;
    item.tooltip = `${describeMemoryUse(use)}\nClick to open ${vscode.workspace.asRelativePath(report)}.`;
    item.backgroundColor = overflows ? new vscode.ThemeColor('statusBarItem.errorBackground') : undefined;
    item.command = { title: "Open the linker's report", command: 'vscode.open', arguments: [report] };
    item.show();
  }

  const watcher = vscode.workspace.createFileSystemWatcher(LINKER_REPORTS, false, false, true);
  context.subscriptions.push(item, watcher, watcher.onDidCreate(show), watcher.onDidChange(show));
}

import * as vscode from 'vscode';
import { findSdcc, SDCC_DOWNLOAD_PAGE, SdccMissingError } from '../../toolchain/find-sdcc';
import { plainText } from '../commands';
import { pathSetting } from '../settings';

async function offerHelp(message: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(plainText(message), 'Download SDCC', 'Set Its Path');
  if (choice === 'Download SDCC') await vscode.env.openExternal(vscode.Uri.parse(SDCC_DOWNLOAD_PAGE));
  if (choice === 'Set Its Path')
    await vscode.commands.executeCommand('workbench.action.openSettings', 'lpc91x.sdccPath');
}

/** The folder of SDCC's programs. If there is none, this also tells the user how to get it. */
export function requireSdcc(scope: vscode.WorkspaceFolder): string {
  try {
    return findSdcc(pathSetting('sdccPath', scope));
  } catch (error) {
    if (error instanceof SdccMissingError) void offerHelp(error.message);
    throw error;
  }
}

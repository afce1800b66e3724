import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../harness/eventually';
import { locationOf, writeFiles } from '../harness/host-session';

async function ask<Result>(provider: string, name: string, text: string) {
  const { uri, range } = locationOf(name, text);
  await vscode.window.showTextDocument(uri);
  return vscode.commands.executeCommand<Result>(`vscode.execute${provider}Provider`, uri, range.start);
}

async function hoverText(name: string, text: string) {
  const hovers = await ask<vscode.Hover[]>('Hover', name, text);
  return hovers.flatMap(({ contents }) => contents.map((part) => (part as vscode.MarkdownString).value)).join('\n');
}

async function completions(name: string, text: string) {
  const { items } = await ask<vscode.CompletionList>('CompletionItem', name, text);
  return items.map(({ label }) => (typeof label === 'string' ? label : label.label));
}

describe('the language server in the editor', () => {
  it('describes a register and a bit', async () => {
    await eventually(async () => assert.match(await hoverText('blink/main.c', 'TMOD ='), /0x89/));
    assert.match(await hoverText('blink/main.c', 'TR0 ='), /TCON/);
  });

  it('completes the registers of the part whose header is included', async () => {
    await writeFiles({ 'spi/main.c': '#include "p89lpc916.h"\nvoid main(void) {\n  SPDAT = 0;\n}\n' });
    await eventually(async () => assert.ok((await completions('spi/main.c', 'SPDAT')).includes('SPCTL')));
  });

  it('follows a change of the setting', async () => {
    const settings = vscode.workspace.getConfiguration('lpc91x');
    const offersSpi = async () => (await completions('blink/main.c', 'TMOD =')).includes('SPCTL');
    assert.equal(await offersSpi(), false);
    await settings.update('device', 'P89LPC916');
    try {
      await eventually(async () => assert.equal(await offersSpi(), true));
    } finally {
      await settings.update('device', undefined);
    }
  });
});

import type * as vscode from 'vscode';
import { PART_NAMES, partNamed } from '../chip/parts';
import { pinWithFunction } from '../chip/lookup';

/** The parts as a quick pick lists them, each with what sets it apart. */
export function partItems(): vscode.QuickPickItem[] {
  return PART_NAMES.map(partNamed).map((part) => ({
    label: part.name,
    description: [
      `${part.packagePins} pins`,
      ...(pinWithFunction(part, 'MOSI') ? ['SPI'] : []),
      ...(pinWithFunction(part, 'CLKOUT') ? ['clock output'] : []),
    ].join(', '),
  }));
}

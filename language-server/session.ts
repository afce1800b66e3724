import { TextDocument, type TextDocumentContentChangeEvent } from 'vscode-languageserver-textdocument';
import type { Settings } from './project/settings';
import { createUnit, type Unit } from './project/unit';
import { Workspace } from './project/workspace';

type Change = 'text' | 'project';

/** What the editor has told the server, and the units that follow from it. */
export class Session {
  readonly workspace = new Workspace();
  private settings: Settings = {};
  private readonly units = new Map<string, Unit | undefined>();

  /** `onChange` hears of everything that may alter an answer. */
  constructor(private readonly onChange: (change: Change) => void) {}

  unitAt(uri: string): Unit | undefined {
    if (!this.units.has(uri)) this.units.set(uri, createUnit(this.workspace, uri, this.settings));
    return this.units.get(uri);
  }

  configure(settings: Settings): void {
    this.settings = settings;
    this.changed('project');
  }

  open(uri: string, languageId: string, version: number, text: string): void {
    this.workspace.update(TextDocument.create(uri, languageId, version, text));
    this.filesChanged();
  }

  edit(uri: string, version: number, changes: TextDocumentContentChangeEvent[]): void {
    const document = this.workspace.documentAt(uri);
    if (!document) return;
    this.workspace.update(TextDocument.update(document, changes, version));
    this.changed('text');
  }

  close(uri: string): void {
    this.workspace.close(uri);
    this.changed('text');
  }

  filesChanged(): void {
    this.workspace.forgetFolders();
    this.changed('project');
  }

  /** Any document may include the changed one. Units are cheap to make again, as their sources are kept. */
  private changed(change: Change): void {
    this.units.clear();
    this.onChange(change);
  }
}

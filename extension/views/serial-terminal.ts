import * as vscode from 'vscode';
import { messageOf } from '../../support/input-error';
import { paced } from '../../support/paced';
import { bytesOfText } from '../../support/serial-text';
import { plainText } from '../commands';
import type { LiveSession } from './live-session';
import { HexDisplay, TextDisplay, type SerialDisplay } from './serial-display';

const NAME = 'LPC91x Serial';
const FULL_RESET = '\x1bc\x1b[3J';
const REST_MS = 20;
/** More than a terminal's scrollback holds. */
const MOST_BYTES_SHOWN = 64 * 1024;

/** A terminal on TxD and RxD. It shows what has been sent up to the present, wherever in history that is. */
export class SerialTerminal implements vscode.Pseudoterminal {
  private readonly written = new vscode.EventEmitter<string>();
  private readonly renamed = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.written.event;
  readonly onDidChangeName = this.renamed.event;
  readonly terminal = vscode.window.createTerminal({ name: NAME, pty: this, iconPath: new vscode.ThemeIcon('plug') });
  private subscription: vscode.Disposable | undefined;
  private shown: { timeline: number; hex: boolean; end: number; display: SerialDisplay } | undefined;
  private name = NAME;
  private hex = false;
  private readonly refresh = paced(REST_MS, () => this.catchUp());

  constructor(private readonly live: LiveSession) {}

  open(): void {
    this.subscription = this.live.onDidChange(this.refresh);
    this.refresh();
  }

  close(): void {
    this.subscription?.dispose();
  }

  handleInput(text: string): void {
    if (!this.live.session) return void vscode.window.setStatusBarMessage('No firmware is running. Press F5.', 3000);
    // The Backspace key gives DEL, where firmware expects BS.
    const bytes = text === '\x7f' ? '\b' : bytesOfText(text);
    this.live
      .ask('lpc91x/input', { kind: 'serial', bytes })
      .catch((error) => vscode.window.showErrorMessage(plainText(messageOf(error))));
  }

  toggleHex(): void {
    this.hex = !this.hex;
    this.refresh();
  }

  private async catchUp(): Promise<void> {
    const { status } = this.live;
    if (!status || !this.subscription) return;
    const { timeline, serialBytes, baud } = status;
    const { hex, shown } = this;
    this.rename([NAME, ...(baud ? [`${baud} baud`] : []), ...(hex ? ['hex'] : [])].join(', '));
    const oldest = Math.max(0, serialBytes - MOST_BYTES_SHOWN);
    const goesOn = shown?.timeline === timeline && shown.hex === hex && shown.end >= oldest && shown.end <= serialBytes;
    if (goesOn && shown.end === serialBytes) return;
    const start = goesOn ? shown.end : oldest;
    const { bytes } = await this.live.ask('lpc91x/serial', { start });
    // Those that came after the status wait for the next one.
    const known = bytes.slice(0, serialBytes - start);
    const display = goesOn ? shown.display : hex ? new HexDisplay(start) : new TextDisplay();
    this.shown = { timeline, hex, end: start + known.length, display };
    this.written.fire((goesOn ? '' : FULL_RESET) + display.render(known));
  }

  private rename(name: string): void {
    if (name !== this.name) this.renamed.fire((this.name = name));
  }
}

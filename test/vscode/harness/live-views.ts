import assert from 'node:assert/strict';
import { parseDuration } from '../../../support/quantity';
import { eventually } from './eventually';
import type { Workbench } from './workbench';

/** The board and the logic analyser. */
export class LiveViews {
  constructor(private readonly workbench: Workbench) {}

  /** Several webviews may be open, so each is found by what it holds. */
  private documentWith(selector: string) {
    return eventually(async () => {
      for (const frame of this.workbench.page.frames()) if (await frame.locator(selector).count()) return frame;
      throw new Error(`No webview shows ${selector}.`);
    });
  }

  board() {
    return this.documentWith('.package');
  }

  async analyser() {
    await this.workbench.runCommand('Show the Logic Analyser');
    return this.documentWith('canvas.waves');
  }

  /** Opens an example's source and starts it. Gives its board, once that shows the new run. */
  async run(example: string) {
    const { editor, debug, page } = this.workbench;
    if (await page.locator('.debug-toolbar').isVisible()) await debug.stop();
    await editor.open(`${example}/main.c`);
    await debug.start();
    const board = await this.board();
    await board.locator('main:not([inert])').waitFor();
    return board;
  }

  /** Moves the pointer along a signal from the left, until the readout matches. */
  async pointAt(signal: string, readout: RegExp, { onEdge = false } = {}) {
    const analyser = await this.documentWith('canvas.waves');
    const waves = analyser.locator('canvas.waves');
    const { x, width } = (await waves.boundingBox())!;
    for (let offset = 20; offset < width; offset += 5) {
      // At first the rows may still be those of the run before.
      const row = (await analyser.getByRole('option', { name: signal }).boundingBox())!;
      await this.workbench.page.mouse.move(x + offset, row.y + row.height / 2);
      if (onEdge && (await waves.evaluate((canvas) => canvas.style.cursor)) !== 'pointer') continue;
      await analyser.evaluate('new Promise(requestAnimationFrame)');
      if (readout.test(await analyser.getByRole('status').innerText())) return;
    }
    assert.fail(`${signal} has no spot with ${readout}`);
  }

  /** Presses an arrow key in the analyser, and waits for the edge that it chooses. */
  async chooseEdge(key: 'ArrowLeft' | 'ArrowRight') {
    const analyser = await this.documentWith('canvas.waves');
    const readout = analyser.getByRole('status');
    const before = await readout.innerText();
    await analyser.getByRole('listbox').press(key);
    await readout.filter({ hasText: 'edge at', hasNotText: before || undefined }).waitFor();
  }

  /** Shows about so many nanoseconds from power-on. The firmware must be paused. */
  async zoomToStart(span: number) {
    const analyser = await this.documentWith('canvas.waves');
    const status = await this.workbench.statusItem(' MHz · ').innerText();
    await analyser.getByRole('listbox').press('Home');
    await analyser.locator('canvas.ruler').hover({ position: { x: 0, y: 5 } });
    await this.workbench.page.mouse.wheel(0, 200 * Math.log2(span / parseDuration(status.split('·')[0])));
    await this.workbench.page.keyboard.down('Shift');
    await this.workbench.page.mouse.wheel(0, -1e6);
    await this.workbench.page.keyboard.up('Shift');
  }

  /** Makes room in the side bar. */
  async collapse(...sections: string[]) {
    for (const name of sections) await this.workbench.page.locator('.pane-header .title', { hasText: name }).click();
  }

  async setTheme(name: string, className: string) {
    await this.workbench.runCommand('Preferences: Color Theme');
    await this.workbench.page.locator('.quick-input-box input[placeholder*="Theme"]').fill(name);
    await this.workbench.pick(new RegExp(`^${name}`));
    await (await this.board()).locator(`body.${className}`).waitFor();
  }
}

import * as vscode from 'vscode';
import { paced } from '../../support/paced';
import type { LiveSession } from './live-session';
import { clockText, SpeedMeter, speedText } from './status-text';

const REST_MS = 200;

export function registerStatusBar(context: vscode.ExtensionContext, live: LiveSession): void {
  const clock = vscode.window.createStatusBarItem('lpc91x.clock', vscode.StatusBarAlignment.Left, -1);
  clock.name = 'LPC91x Time and Clock';
  clock.tooltip = 'Simulated time, CPU clock and power mode. Click to show the board.';
  clock.command = 'lpc91x.showBoard';
  const speed = vscode.window.createStatusBarItem('lpc91x.speed', vscode.StatusBarAlignment.Left, -2);
  speed.name = 'LPC91x Speed';
  speed.tooltip = 'How fast simulated time passes. Click to change it.';
  speed.command = 'lpc91x.setSpeed';
  const meter = new SpeedMeter();

  const refresh = paced(REST_MS, () => {
    const { status } = live;
    if (status) {
      clock.text = `$(${status.time < status.frontier ? 'history' : 'watch'}) ${clockText(status)}`;
      speed.text = `$(dashboard) ${speedText(status.speed, meter.speed)}`;
    }
    for (const item of [clock, speed]) item[status ? 'show' : 'hide']();
  });
  context.subscriptions.push(
    clock,
    speed,
    live.onDidChange((status) => {
      meter.note(status, performance.now());
      refresh();
    }),
  );
}

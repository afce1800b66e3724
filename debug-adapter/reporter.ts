import type { DebugProtocol } from '@vscode/debugprotocol';
import { FINDINGS_EVENT, type FindingsEventBody } from '../protocol/debugger';
import { describeFinding, locateFinding } from '../simulation/located-finding';
import { THREAD_ID, type Client } from './client';
import type { Debuggee } from './debuggee';
import type { Stop } from './execution/stop-rule';
import { framesOf, type Frame } from './inspection/frames';

/** While the firmware runs, the counts of findings are brought up to date this often. */
const FINDINGS_PERIOD_MS = 250;

/** Tells the editor what the firmware does: its UART's text, its findings, its resets and its stops. */
export class Reporter {
  private heldBecause: string | undefined;
  private findingsSent = { text: '', at: -Infinity };
  /** How many of the UART's bytes lay in the past when the present last moved by running. */
  private bytesSent = 0;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly client: Client,
  ) {
    const { machine, history, runner, output, settings } = debuggee;
    machine.board.terminal.received.on((byte) => history.replaying || output.serial(byte));
    machine.chip.findings.raised.on((finding) => {
      if (finding.count > 1 || history.replaying || settings.ignoreChecks.includes(finding.check)) return;
      output.warn(describeFinding(finding), finding.pc);
    });
    runner.progressed.on(() => this.update(false));
    runner.travelled.on(() => this.reportUnsent());
    runner.stopped.on((stop) => this.reportStop(stop));
  }

  private update(stopped: boolean): void {
    const { machine, output, transcript, runner } = this.debuggee;
    const reason = machine.chip.resets.heldBecause;
    if (reason !== undefined && reason !== this.heldBecause) output.warn(`The chip stays in reset: ${reason}.`);
    this.heldBecause = reason;
    this.bytesSent = transcript.length;
    output.flush(stopped);
    if (runner.state === 'stopped' || performance.now() - this.findingsSent.at > FINDINGS_PERIOD_MS)
      this.sendFindings();
  }

  /** The Debug Console cannot take text back. */
  private reportUnsent(): void {
    const { output, transcript } = this.debuggee;
    const unsent = this.bytesSent - transcript.length;
    if (unsent > 0) output.log(`Went back to before the UART's last ${unsent === 1 ? 'byte' : `${unsent} bytes`}.`);
  }

  private sendFindings(): void {
    const { machine, index, settings } = this.debuggee;
    const findings = machine.chip.findings.all.filter(({ check }) => !settings.ignoreChecks.includes(check));
    const text = JSON.stringify(findings);
    const body: FindingsEventBody = { findings: findings.map((finding) => locateFinding(finding, index)) };
    if (text !== this.findingsSent.text) this.client.sendEvent(FINDINGS_EVENT, body);
    this.findingsSent = { text, at: performance.now() };
  }

  /** With no source on the stack, VS Code shows neither code nor variables, except at an instruction breakpoint. */
  private needsDisassembly(): boolean {
    const { settings, index } = this.debuggee;
    const hasSource = ({ shownAt }: Frame): boolean => index.lineAt(shownAt)?.file.path !== undefined;
    return settings.openDisassembly === true && !framesOf(this.debuggee).some(hasSource);
  }

  private reportStop({ reason, description, breakpointIds = [], finding }: Stop): void {
    const { chip } = this.debuggee.machine;
    this.update(true);
    const asleep = reason === 'pause' && chip.power.mode !== 'normal' ? `Paused, ${chip.power.describe()}` : undefined;
    const disguised = this.needsDisassembly();
    const body: DebugProtocol.StoppedEvent['body'] = {
      reason: disguised ? 'instruction breakpoint' : reason,
      description: description ?? asleep ?? (disguised ? `Paused on ${reason}` : undefined),
      text: finding?.message,
      threadId: THREAD_ID,
      allThreadsStopped: true,
      hitBreakpointIds: [...breakpointIds],
    };
    this.client.sendEvent('stopped', body);
  }
}

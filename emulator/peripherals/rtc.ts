import { rtcPeriodClocks } from '../../chip/rates';
import type { PinFunction } from '../../chip/types';
import { formatDuration } from '../../support/format';
import { onChangeOf } from '../core/register';
import { Countdown } from './countdown';
import type { Peripheral, Wiring } from './peripheral';
import type { ResetCause } from './resets';

/** The value of RTCS that selects CCLK, as divided by DIVM. Every other value selects CLKIN, undivided. */
const ASSUMED_RTCS_OF_CCLK = 3;

/** The real-time clock. It runs through every power mode, and through every reset but power-on. */
export class Rtc implements Peripheral {
  readonly block = 'RTC';
  private readonly bits;
  private readonly countdown: Countdown;

  constructor(
    chip: Wiring<'ports' | 'interrupts'>,
    /** Without a frequency for CLKIN, the RTC counts whatever edges the board puts on that pin. */
    private readonly clkinHertz: number | undefined,
  ) {
    const { registers } = chip;
    const bits = (this.bits = {
      high: registers.own('RTCH'),
      low: registers.own('RTCL'),
      flag: registers.bits('RTCF'),
      source: registers.bits('RTCS'),
      interrupts: registers.bits('ERTC'),
      enabled: registers.bits('RTCEN'),
      poweredDown: registers.bits('RTCPD'),
      watchdogFlag: registers.bits('WDTOF'),
      vectorEnabled: registers.bits('EWDRT'),
    });
    const rtccon = registers.own('RTCCON', {
      write: (value, mask) => rtccon.accept(value, bits.enabled.isSet ? mask & ~bits.source.mask : mask),
    });
    const countdown = (this.countdown = new Countdown(chip, 'RTC', () => bits.flag.set()));
    chip.interrupts.connect('watchdog-rtc', [bits.flag, bits.interrupts], () => {
      return bits.flag.isSet && bits.interrupts.isSet;
    });
    onChangeOf([bits.flag], () => countdown.setAwaited(!bits.flag.isSet));
    onChangeOf([bits.high, bits.low], () => countdown.setPeriod(this.period));
    onChangeOf([bits.enabled], () => this.restart());
    onChangeOf([bits.poweredDown], () => this.selectSource());
    chip.ports.pin('CLKIN').inputChanged.on((high) => {
      if (!high && this.running && countdown.source === 'none') countdown.countOnce();
    });
  }

  reset(cause: ResetCause): void {
    if (cause === 'power-on') this.restart();
    else this.selectSource();
  }

  describe(): string {
    const { watchdogFlag, vectorEnabled } = this.bits;
    const intruder = watchdogFlag.isSet && vectorEnabled.isSet;
    return `${intruder ? "the watchdog's WDTOF keeps requesting the shared interrupt; " : ''}${this.describeCount()}`;
  }

  activeFunctions(): PinFunction[] {
    return this.running && !this.onCclk ? ['CLKIN'] : [];
  }

  private describeCount(): string {
    const { bits, countdown } = this;
    if (bits.poweredDown.isSet) return 'powered down by PCONA';
    if (!bits.enabled.isSet) return 'stopped';
    if (countdown.source === 'none') return `waits for ${countdown.left} more clocks on CLKIN (P0.5)`;
    const [period, left] = [countdown.period, countdown.left].map((clocks) => countdown.durationOf(clocks));
    return `period ${formatDuration(period)} from ${this.onCclk ? 'CCLK' : 'CLKIN'}, next in ${formatDuration(left)}`;
  }

  private get period(): number {
    return rtcPeriodClocks((this.bits.high.value << 8) | this.bits.low.value);
  }

  private get running(): boolean {
    return this.bits.enabled.isSet && !this.bits.poweredDown.isSet;
  }

  private get onCclk(): boolean {
    return this.bits.source.value === ASSUMED_RTCS_OF_CCLK;
  }

  private restart(): void {
    const { countdown, period } = this;
    countdown.load(period, 'none');
    countdown.setPeriod(period);
    countdown.setAwaited(!this.bits.flag.isSet);
    this.selectSource();
  }

  private selectSource(): void {
    this.countdown.select(!this.running ? 'none' : this.onCclk ? 'cclk' : (this.clkinHertz ?? 'none'));
  }
}

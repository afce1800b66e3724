import { ADC_CLOCK_MAX_HZ, ADC_CLOCK_MIN_HZ, ADC_CLOCKS_PER_CONVERSION } from '../../../chip/rates';
import type { PinFunction } from '../../../chip/types';
import { formatDuration, formatFrequency, formatVoltage } from '../../../support/format';
import { onChangeOf } from '../../core/register';
import type { Peripheral, Wiring } from '../peripheral';
import type { Timer } from '../timers/timer';
import { AdcRegisters } from './adc-registers';
import { Converter } from './converter';

const LARGEST_DIVISOR = 8;

/** The A/D converter's registers, and what starts it. */
export class Adc implements Peripheral {
  readonly block = 'ADC';
  private readonly state;
  private readonly registers: AdcRegisters;
  private readonly converter: Converter;
  private readonly timerTrigger;

  constructor(
    private readonly chip: Wiring<'nets' | 'ports' | 'interrupts' | 'cpu'>,
    timer0: Timer,
  ) {
    this.state = chip.store.add('ADC', {
      /** The last write to ADCON1, which answers for conversions that a timer or an edge starts later. */
      controlPc: 0,
      /** The ADC clock that this run has been checked for. */
      checkedHertz: 0,
    });
    const registers = (this.registers = new AdcRegisters(chip.registers));
    const converter = (this.converter = new Converter(chip, registers));
    this.timerTrigger = timer0.overflowAlarm('ADC', 'ADC trigger', () => this.start());
    this.ownRegisters();

    const { adci, enadci, bndi, enbi, edge, inputs, enadc, poweredDown } = registers;
    chip.interrupts.connect('adc', [adci, enadci], () => adci.isSet && enadci.isSet);
    chip.interrupts.connect('adc', [bndi, enbi], () => bndi.isSet && enbi.isSet);
    onChangeOf([inputs], () => converter.rewind());
    // AD10 is P0.1.
    onChangeOf([inputs, enadc], () => chip.ports.setAnalogPins(enadc.isSet ? registers.channelMask << 1 : 0));
    onChangeOf([poweredDown], () => converter.setPaused(poweredDown.isSet));
    converter.finished.on(() => this.awaitTimer());
    converter.beganAnew.on(() => this.checkClock());
    // INT1 is P1.4.
    chip.ports.pin('INT1').inputChanged.on((high) => {
      if (registers.startMode === 'edge' && high === edge.isSet && chip.clock.running) this.start();
    });
  }

  reset(): void {
    this.converter.abort();
    this.converter.setPaused(false);
    this.awaitTimer();
  }

  describe(): string {
    const { registers, converter, chip } = this;
    if (!registers.enadc.isSet) return 'off';
    if (!registers.converts) return '';
    if (registers.poweredDown.isSet) return 'powered down by PCONA';
    if (registers.channels.length === 0) return 'no channel selected in ADINS';
    const inputs = registers.channels.map(
      (channel) => `AD1${channel} ${formatVoltage(converter.inputs[channel].volts)}`,
    );
    const duration = formatDuration(chip.clock.durationOf(ADC_CLOCKS_PER_CONVERSION * registers.divisor), 3);
    return `${registers.modeName}: ${inputs.join(', ')}; ${duration} each, ${this.activity}`;
  }

  activeFunctions(): PinFunction[] {
    return this.registers.converts ? this.registers.channels.map((channel) => `AD1${channel}` as const) : [];
  }

  private get activity(): string {
    const { startMode, edge } = this.registers;
    if (!this.chip.clock.running) return 'stopped with the clock';
    if (this.converter.busy) return 'converting';
    if (startMode === 'edge') return `waits for a ${edge.isSet ? 'rising' : 'falling'} edge on P1.4`;
    return startMode === 'timer' ? 'waits for Timer 0' : 'idle';
  }

  private ownRegisters(): void {
    const { registers, converter, chip } = this;
    for (const { name } of chip.part.registers.filter(({ block }) => block === 'ADC')) {
      const sfr = chip.registers.own(name, {
        write: (value, mask) => {
          converter.disturb();
          sfr.accept(value, mask);
          if (registers.converts) converter.schedule();
          else converter.abort();
          if (name === 'ADCON1') {
            this.state.controlPc = chip.cpu.previousPc;
            if (registers.startMode === 'immediate') this.start();
          }
          this.awaitTimer();
        },
      });
    }
  }

  private start(): void {
    if (!this.registers.converts || this.converter.busy) return;
    this.state.checkedHertz = 0;
    this.converter.start();
  }

  private awaitTimer(): void {
    const { registers, timerTrigger } = this;
    const waits =
      registers.converts && registers.startMode === 'timer' && registers.channelMask !== 0 && !this.converter.busy;
    if (waits === timerTrigger.isSet) return;
    if (waits) timerTrigger.after(1);
    else timerTrigger.cancel();
  }

  private checkClock(): void {
    const { clock, findings } = this.chip;
    const { divisor } = this.registers;
    const hertz = clock.hertz / divisor;
    if (hertz === this.state.checkedHertz) return;
    this.state.checkedHertz = hertz;
    if (hertz >= ADC_CLOCK_MIN_HZ && hertz <= ADC_CLOCK_MAX_HZ) return;
    findings.reportOnce(
      'clock-limit',
      `ADC at ${hertz}`,
      (place) =>
        `${place} runs the ADC on a clock of ${formatFrequency(hertz)} (CCLK ÷ ${divisor}), but it is accurate only from ` +
        `${formatFrequency(ADC_CLOCK_MIN_HZ)} to ${formatFrequency(ADC_CLOCK_MAX_HZ)}. ${cureFor(clock.hertz)}`,
      this.state.controlPc,
    );
  }
}

function cureFor(cclkHertz: number): string {
  const divisor = Math.ceil(cclkHertz / ADC_CLOCK_MAX_HZ);
  if (cclkHertz < ADC_CLOCK_MIN_HZ) return 'No divider can help: give the chip a faster CCLK while it converts.';
  if (divisor > LARGEST_DIVISOR) return 'No divider can help: slow CCLK with DIVM while it converts.';
  return `Set bits 7:5 of ADMODB to ${divisor - 1}, for ${formatFrequency(cclkHertz / divisor)}.`;
}

import { formatVoltage } from '../../support/format';
import { onChangeOf } from '../core/register';
import { Signal } from '../core/signal';
import type { Peripheral, Wiring } from './peripheral';

/** The family's limits are 2.40 and 2.70 V. */
const ASSUMED_BROWNOUT_VOLTS = 2.55;
/** Below this RAM is lost, and the chip starts anew when VDD returns. */
const ASSUMED_POWER_ON_VOLTS = 1.5;

/** The power-on and brownout detectors. */
export class SupplyMonitor implements Peripheral {
  readonly block = 'Power';
  /** Before BOF is set. */
  readonly brownoutBegan = new Signal();
  private readonly state;
  private readonly bopd;
  private readonly boi;
  private readonly bof;

  constructor(private readonly chip: Wiring<'nets' | 'power' | 'resets' | 'interrupts'>) {
    const { registers } = chip;
    this.state = chip.store.add('supply monitor', { brownout: false });
    this.bopd = registers.bits('BOPD');
    this.boi = registers.bits('BOI');
    this.bof = registers.bits('BOF');
    chip.interrupts.connect('brownout', [this.bof], () => this.bof.isSet);
    onChangeOf([this.bopd, this.boi], () => this.update());
    chip.nets.vddChanged.on(() => this.update());
    chip.power.modeChanged.on(() => this.update());
  }

  get inBrownout(): boolean {
    return this.state.brownout;
  }

  reset(): void {
    this.state.brownout = false;
  }

  describe(): string {
    const action = !this.detecting ? 'detector off' : this.boi.isSet ? 'interrupts' : 'resets';
    return `VDD ${formatVoltage(this.chip.nets.vdd)}, brownout ${action}`;
  }

  private get detecting(): boolean {
    const { resets, power } = this.chip;
    return resets.ucfg1.brownoutDetect && !this.bopd.isSet && power.mode !== 'total-power-down';
  }

  private update(): void {
    const { nets, resets } = this.chip;
    const unpowered = nets.vdd < ASSUMED_POWER_ON_VOLTS;
    const brownout = this.detecting && nets.vdd < ASSUMED_BROWNOUT_VOLTS;
    const began = brownout && !this.state.brownout;
    this.state.brownout = brownout;
    if (unpowered) resets.hold('power-on', true);
    resets.hold('brownout', brownout && !unpowered && !this.boi.isSet);
    if (!unpowered) resets.hold('power-on', false);
    if (!began) return;
    this.brownoutBegan.emit();
    this.bof.set();
  }
}

import type { PinFunction } from '../../../chip/types';
import { formatVoltage, manualHex } from '../../../support/format';
import { Strength } from '../../board/net';
import { onChangeOf } from '../../core/register';
import type { Peripheral, Wiring } from '../peripheral';

/** The value of AD1DAT3 that would give VDD. */
const ASSUMED_FULL_SCALE = 256;

/** The ADC in its other role: it puts AD1DAT3 on P0.4, through an impedance so high that any load wins. */
export class Dac implements Peripheral {
  readonly block = 'ADC';
  private readonly enadc;
  private readonly endac;
  private readonly data;
  private readonly driver;

  constructor(private readonly chip: Wiring<'nets' | 'ports' | 'power'>) {
    const { registers } = chip;
    this.enadc = registers.bits('ENADC1');
    this.endac = registers.bits('ENDAC1');
    this.data = registers.sfr('AD1DAT3');
    this.driver = chip.ports.pin('DAC1').net.addDriver('chip');
    onChangeOf([this.enadc, this.endac, this.data], () => this.drive());
    chip.nets.vddChanged.on(() => this.drive());
    chip.power.modeChanged.on(() => this.drive());
  }

  reset(): void {
    this.drive();
  }

  describe(): string {
    if (!this.enabled) return '';
    if (this.chip.power.poweredDown) return 'DAC off in Power-down';
    const { net } = this.driver;
    const output = `DAC ${manualHex(this.data.value)}, ${formatVoltage(this.driver.volts)} on ${net.name}`;
    return net.strength === Strength.Feeble ? output : `${output}, overdriven to ${formatVoltage(net.volts)}`;
  }

  activeFunctions(): PinFunction[] {
    return this.enabled ? ['DAC1'] : [];
  }

  private get enabled(): boolean {
    return this.enadc.isSet && this.endac.isSet;
  }

  private drive(): void {
    const { nets, power } = this.chip;
    if (!this.enabled || power.poweredDown) this.driver.release();
    else this.driver.drive(Strength.Feeble, (nets.vdd * this.data.value) / ASSUMED_FULL_SCALE);
  }
}

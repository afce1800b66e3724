import type { PinFunction } from '../../chip/types';
import type { Peripheral, Wiring } from './peripheral';

/** P1.5 resets the chip if RPE says so and, whatever RPE says, during power-on. */
export class ResetPin implements Peripheral {
  readonly block = 'Power';
  private readonly net;

  constructor(private readonly chip: Wiring<'ports' | 'resets' | 'power'>) {
    this.net = chip.ports.pin('RST').net;
    this.net.levelChanged.on(() => this.update());
    chip.power.modeChanged.on(() => this.update());
  }

  reset(): void {
    // Follows on the change of power mode, when the new UCFG1 is known.
  }

  describe(): string {
    return this.enabled ? 'P1.5 is the reset pin' : 'P1.5 is a plain input';
  }

  activeFunctions(): PinFunction[] {
    return this.enabled ? ['RST'] : [];
  }

  private get enabled(): boolean {
    return this.chip.resets.ucfg1.resetPin || this.chip.resets.poweringOn;
  }

  private update(): void {
    this.chip.resets.hold('pin', this.enabled && !this.net.high);
  }
}

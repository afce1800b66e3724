import { adcClockDivisor } from '../../../chip/rates';
import type { RegisterFile } from '../../core/register-file';

export const CHANNELS = [0, 1, 2, 3] as const;
export type Channel = (typeof CHANNELS)[number];

type StartMode = 'none' | 'timer' | 'immediate' | 'edge';

/** By ADCS1. Its last value is undefined. */
const ASSUMED_START_MODES: readonly StartMode[] = ['none', 'immediate', 'edge', 'none'];

/** One step of a mode's sequence. */
interface Step {
  readonly channel: Channel;
  /** Which of AD1DAT0 to AD1DAT3 takes the result. */
  readonly result: number;
}

/** The bits that the parts of the ADC share, and what they mean together. */
export class AdcRegisters {
  readonly enbi;
  readonly enadci;
  readonly edge;
  readonly adci;
  readonly enadc;
  readonly bndi;
  readonly endac;
  readonly bsa;
  readonly poweredDown;
  readonly inputs;
  readonly upperLimit;
  readonly lowerLimit;
  readonly results;
  private readonly tmm;
  private readonly adcs;
  private readonly burst;
  private readonly scc;
  private readonly scan;
  private readonly adclk;

  constructor(registers: RegisterFile) {
    this.enbi = registers.bits('ENBI1');
    this.enadci = registers.bits('ENADCI1');
    this.tmm = registers.bits('TMM1');
    this.edge = registers.bits('EDGE1');
    this.adci = registers.bits('ADCI1');
    this.enadc = registers.bits('ENADC1');
    this.adcs = registers.bits('ADCS1');
    this.bndi = registers.bits('BNDI1');
    this.burst = registers.bits('BURST1');
    this.scc = registers.bits('SCC1');
    this.scan = registers.bits('SCAN1');
    this.adclk = registers.bits('ADCLK');
    this.endac = registers.bits('ENDAC1');
    this.bsa = registers.bits('BSA1');
    this.poweredDown = registers.bits('ADPD');
    this.inputs = registers.sfr('ADINS');
    this.upperLimit = registers.sfr('AD1BH');
    this.lowerLimit = registers.sfr('AD1BL');
    this.results = CHANNELS.map((channel) => registers.sfr(`AD1DAT${channel}`));
  }

  /** The block is an ADC or a DAC, never both. */
  get converts(): boolean {
    return this.enadc.isSet && !this.endac.isSet;
  }

  get startMode(): StartMode {
    return this.adcs.value === 0 && this.tmm.isSet ? 'timer' : ASSUMED_START_MODES[this.adcs.value];
  }

  /** CCLKs per ADC clock. */
  get divisor(): number {
    return adcClockDivisor(this.adclk.value);
  }

  get continuous(): boolean {
    return this.burst.isSet || this.scc.isSet;
  }

  get singleStep(): boolean {
    return !this.continuous && !this.scan.isSet;
  }

  /** Bit 0 for AD10. */
  get channelMask(): number {
    return this.inputs.value >> 4;
  }

  /** The channels that the mode converts, lowest first. */
  get channels(): Channel[] {
    const selected = CHANNELS.filter((channel) => ((this.channelMask >> channel) & 1) === 1);
    return this.fillsInOrder ? selected.slice(0, 2) : selected;
  }

  /** One pass of the mode; empty with no channel selected. */
  get sequence(): Step[] {
    const { channels } = this;
    if (!this.fillsInOrder || channels.length === 0) return channels.map((channel) => ({ channel, result: channel }));
    return this.results.map((_, result) => ({ channel: channels[result % channels.length], result }));
  }

  /** In the manual's words. */
  get modeName(): string {
    if (this.singleStep) return 'single step';
    const single = this.channels.length === 1;
    if (this.fillsInOrder) return `${single ? 'fixed' : 'dual'} channel, continuous`;
    if (this.continuous) return 'auto scan, continuous';
    return single ? 'fixed channel, single' : 'auto scan, single';
  }

  /**
   * The manual leaves several mode bits at once undefined. They are assumed to give a continuous scan: Keil's example
   * for the P89LPC935 sets SCC1 and SCAN1, and then follows AD12 in AD1DAT2.
   */
  private get fillsInOrder(): boolean {
    return this.scc.isSet && !this.burst.isSet && !this.scan.isSet;
  }
}

import type { RegisterFile } from '../../core/register-file';

/** The bits that the parts of the UART share. */
export class UartRegisters {
  readonly sm0;
  readonly sm1;
  readonly sm2;
  readonly ren;
  readonly tb8;
  readonly rb8;
  readonly ti;
  readonly ri;
  readonly dbmod;
  readonly intlo;
  readonly cidis;
  readonly dbisel;
  readonly fe;
  readonly br;
  readonly oe;
  readonly stint;
  readonly smod0;
  readonly smod1;
  readonly sbrgs;
  readonly brgen;
  readonly ebrr;
  readonly poweredDown;
  /** Its stored byte is the receive buffer. */
  readonly sbuf;
  readonly saddr;
  readonly saden;
  readonly brgr0;
  readonly brgr1;

  constructor(registers: RegisterFile) {
    this.sm0 = registers.bits('SM0');
    this.sm1 = registers.bits('SM1');
    this.sm2 = registers.bits('SM2');
    this.ren = registers.bits('REN');
    this.tb8 = registers.bits('TB8');
    this.rb8 = registers.bits('RB8');
    this.ti = registers.bits('TI');
    this.ri = registers.bits('RI');
    this.dbmod = registers.bits('DBMOD');
    this.intlo = registers.bits('INTLO');
    this.cidis = registers.bits('CIDIS');
    this.dbisel = registers.bits('DBISEL');
    this.fe = registers.bits('FE');
    this.br = registers.bits('BR');
    this.oe = registers.bits('OE');
    this.stint = registers.bits('STINT');
    this.smod0 = registers.bits('SMOD0');
    this.smod1 = registers.bits('SMOD1');
    this.sbrgs = registers.bits('SBRGS');
    this.brgen = registers.bits('BRGEN');
    this.ebrr = registers.bits('EBRR');
    this.poweredDown = registers.bits('SPD');
    this.sbuf = registers.sfr('SBUF');
    this.saddr = registers.sfr('SADDR');
    this.saden = registers.sfr('SADEN');
    this.brgr0 = registers.sfr('BRGR0');
    this.brgr1 = registers.sfr('BRGR1');
  }

  get mode(): number {
    return 2 * this.sm0.value + this.sm1.value;
  }

  get dataBits(): 8 | 9 {
    return this.sm0.isSet ? 9 : 8;
  }
}

import type { RegisterFile } from '../../core/register-file';

/** The values of I2STAT. */
export enum Status {
  BusError = 0x00,
  StartSent = 0x08,
  RepeatedStartSent = 0x10,
  WriteAddressAcknowledged = 0x18,
  WriteAddressNotAcknowledged = 0x20,
  DataSentAcknowledged = 0x28,
  DataSentNotAcknowledged = 0x30,
  ArbitrationLost = 0x38,
  ReadAddressAcknowledged = 0x40,
  ReadAddressNotAcknowledged = 0x48,
  DataReceivedAcknowledged = 0x50,
  DataReceivedNotAcknowledged = 0x58,
  AddressedForWriting = 0x60,
  LostAndAddressedForWriting = 0x68,
  GeneralCall = 0x70,
  LostAndGeneralCall = 0x78,
  SlaveReceivedAcknowledged = 0x80,
  SlaveReceivedNotAcknowledged = 0x88,
  GeneralCallDataAcknowledged = 0x90,
  GeneralCallDataNotAcknowledged = 0x98,
  StopOrRepeatedStart = 0xa0,
  AddressedForReading = 0xa8,
  LostAndAddressedForReading = 0xb0,
  SlaveSentAcknowledged = 0xb8,
  SlaveSentNotAcknowledged = 0xc0,
  SlaveSentLastAcknowledged = 0xc8,
  None = 0xf8,
}

/** The registers that the two roles of the I2C block share. */
export class I2cRegisters {
  readonly i2con;
  readonly i2dat;
  readonly i2stat;
  readonly i2sclh;
  readonly i2scll;
  readonly i2en;
  readonly sta;
  readonly sto;
  readonly si;
  readonly aa;
  readonly crsel;
  readonly ownAddress;
  readonly gc;
  readonly poweredDown;

  constructor(registers: RegisterFile) {
    this.i2con = registers.own('I2CON');
    this.i2dat = registers.own('I2DAT');
    this.i2stat = registers.own('I2STAT');
    this.i2sclh = registers.own('I2SCLH');
    this.i2scll = registers.own('I2SCLL');
    registers.own('I2ADR');
    this.i2en = registers.bits('I2EN');
    this.sta = registers.bits('STA');
    this.sto = registers.bits('STO');
    this.si = registers.bits('SI');
    this.aa = registers.bits('AA');
    this.crsel = registers.bits('CRSEL');
    this.ownAddress = registers.bits('I2ADDR');
    this.gc = registers.bits('GC');
    this.poweredDown = registers.bits('I2PD');
  }

  get enabled(): boolean {
    return this.i2en.isSet && !this.poweredDown.isSet;
  }

  get status(): Status {
    return this.i2stat.value;
  }

  /** Raises SI. `byte` is the one that was on the bus, if the status follows one. */
  report(status: Status, byte = this.i2dat.value): void {
    this.i2dat.value = byte;
    this.i2stat.value = status;
    this.si.set();
  }
}

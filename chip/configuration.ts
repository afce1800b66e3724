/** The configuration bytes lie outside code space. Tools carry them in a HEX file at these addresses. */
export const UCFG1_ADDRESS = 0xfff0;
export const SECURITY_ADDRESS = 0xfff8;
/** Where version 2.0 of Keil's start-up file puts SEC0 to SEC7. */
export const OLD_SECURITY_ADDRESS = 0xfff4;
/** Where a still older start-up file puts UCFG1. Programmers ignore it there. */
export const OBSOLETE_UCFG1_ADDRESS = 0xff00;

/** Reset pin and brownout detector on, watchdog reset off, RC oscillator. */
export const DEFAULT_UCFG1 = 0x63;

const UCFG1_BITS = { WDTE: 0x80, RPE: 0x40, BOE: 0x20, WDSE: 0x10, FOSC: 0x07 } as const;

export const BOOTSTAT_BITS = {
  /** Start at the boot vector. */
  BSB: 0x01,
  /** Writes to flash need the write-enable command first. */
  AWP: 0x20,
  /** UCFG1, BOOTVEC and BOOTSTAT cannot be written. */
  CWP: 0x40,
} as const;

/** One security byte guards each sector; a blank one is 00h. */
export const SECURITY_BITS = {
  /** MOVC cannot read the sector. */
  MOVCDIS: 0x01,
  /** The sector cannot be programmed, nor erased in part. */
  SPEDIS: 0x02,
  /** Firmware cannot erase the sector. */
  EDIS: 0x04,
} as const;

export type Oscillator = 'rc' | 'watchdog' | 'clkin';

const OSCILLATORS: Record<number, Oscillator | undefined> = { 0b011: 'rc', 0b100: 'watchdog', 0b111: 'clkin' };

export interface Ucfg1 {
  /** WDTE */
  readonly watchdogReset: boolean;
  /** RPE */
  readonly resetPin: boolean;
  /** BOE */
  readonly brownoutDetect: boolean;
  /** WDSE */
  readonly watchdogSafety: boolean;
  /** Undefined for the FOSC codes that these parts lack, such as the crystal oscillators of their siblings. */
  readonly oscillator: Oscillator | undefined;
}

export function decodeUcfg1(byte: number): Ucfg1 {
  return {
    watchdogReset: (byte & UCFG1_BITS.WDTE) !== 0,
    resetPin: (byte & UCFG1_BITS.RPE) !== 0,
    brownoutDetect: (byte & UCFG1_BITS.BOE) !== 0,
    watchdogSafety: (byte & UCFG1_BITS.WDSE) !== 0,
    oscillator: OSCILLATORS[byte & UCFG1_BITS.FOSC],
  };
}

export const CODE_SPACE_BYTES = 0x10000;
export const FLASH_BYTES = 2048;
export const FLASH_SECTOR_BYTES = 256;
export const FLASH_PAGE_BYTES = 16;
export const ERASED_BYTE = 0xff;
export const RAM_BYTES = 256;
export const FIRST_SFR = 0x80;
/** R0 to R7. */
export const BANK_BYTES = 8;

/** Bit addresses below 80h lie in RAM from here up; the rest lie in the SFRs whose address divides by 8. */
const BIT_RAM_START = 0x20;

export function byteOfBit(bitAddress: number): number {
  return bitAddress < FIRST_SFR ? BIT_RAM_START + (bitAddress >> 3) : bitAddress & 0xf8;
}

export function maskOfBit(bitAddress: number): number {
  return 1 << (bitAddress & 7);
}

/** What a programmer writes into the chip. */
export interface FlashImage {
  /** All 2 kB; FFh where nothing is programmed. */
  readonly code: Uint8Array;
  /** 1 for each byte of `code` that the firmware file supplies, other than padding. */
  readonly programmed: Uint8Array;
  /** Absent if the file does not set it. */
  readonly ucfg1?: number;
  /** SEC0 to SEC7. */
  readonly security: Uint8Array;
}

export type AddressSpace = 'ram' | 'sfr' | 'code';

/** A debugger's change: of the bits in `mask`, or of the PC. */
export type Edit =
  | {
      readonly kind: 'poke';
      readonly space: AddressSpace;
      readonly address: number;
      readonly value: number;
      readonly mask: number;
    }
  | { readonly kind: 'pc'; readonly address: number };

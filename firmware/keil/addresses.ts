import { byteOfBit, FIRST_SFR } from '../../chip/memory';
import type { SymbolSpace } from './build';

/** The 8051's address for a bit of a byte; undefined if that byte is not bit-addressable. */
export function bitAddressOf(byte: number, position: number): number | undefined {
  const address = (byte < FIRST_SFR ? (byte - byteOfBit(0)) * 8 : byte) + position;
  return address >= 0 && address <= 0xff && byteOfBit(address) === byte ? address : undefined;
}

/** Keil counts the SFRs as the upper half of `data`. */
export function directSpaceOf(space: SymbolSpace, address: number): SymbolSpace {
  return space === 'data' && address >= FIRST_SFR ? 'sfr' : space;
}

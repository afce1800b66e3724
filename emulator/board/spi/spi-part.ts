import * as z from 'zod';
import type { Socket } from '../socket';
import { SpiShifter } from './spi-shifter';

/** The keys that every SPI part has. */
export const SPI_FORMAT_KEYS = {
  mode: z.literal([0, 1, 2, 3]).default(0).describe('The clock mode: 2 × CPOL + CPHA.'),
  order: z.enum(['msb-first', 'lsb-first']).default('msb-first').describe('The order of the bits.'),
};

export function spiShifterAt(socket: Socket, { mode, order }: { mode: number; order: string }): SpiShifter {
  const format = { cpol: mode >= 2, cpha: mode % 2 === 1, lsbFirst: order === 'lsb-first' };
  return new SpiShifter(socket.board.store, socket.title, () => format);
}

import { EDGES_PER_BYTE } from '../../../emulator/board/spi/spi-shifter';
import type { Series } from '../series';
import { byteTexts, edgesOf, isHighAt, type Decode } from './decoder';

export const SPI_MODE = { enabled: 1, idlesHigh: 2, samplesLate: 4, lsbFirst: 8 } as const;

/** The clock is even within a byte, so a pause this many times its last means that the byte was given up. */
const LONGEST_PAUSE = 4;

/** `modes` holds the flags of `SPI_MODE` at each edge of the clock. */
export function spiDecode(clock: Series, data: Series, modes: Series): Decode {
  return function* (from, to) {
    let [edges, byte, began, last] = [0, 0, 0, 0];
    for (const { time, high } of edgesOf(clock, from)) {
      const mode = modes.valueAt(time);
      if (edges > 1 && time - last > (LONGEST_PAUSE * (last - began)) / (edges - 1)) edges = 0;
      if (edges === 0 && time > to) return;
      const leading = high !== ((mode & SPI_MODE.idlesHigh) !== 0);
      if ((mode & SPI_MODE.enabled) === 0) edges = 0;
      if ((mode & SPI_MODE.enabled) === 0 || (edges === 0 && !leading)) continue;
      if (edges === 0) [began, byte] = [time, 0];
      const bit = edges >> 1;
      const samples = leading !== ((mode & SPI_MODE.samplesLate) !== 0);
      if (samples && isHighAt(data, time - 1)) byte |= mode & SPI_MODE.lsbFirst ? 1 << bit : 0x80 >> bit;
      last = time;
      edges = (edges + 1) % EDGES_PER_BYTE;
      if (edges === 0) yield { from: began, to: time, texts: byteTexts(byte), fresh: true };
    }
  };
}

import type { Series } from '../series';
import { byteTexts, edgesOf, isHighAt, type Decode } from './decoder';

const ESCAPES: Record<number, string | undefined> = { 9: '\\t', 10: '\\n', 13: '\\r' };

function textsOf(value: number): string[] {
  const character = value >= 0x20 && value < 0x7f ? String.fromCharCode(value) : ESCAPES[value];
  const [hex, digits] = byteTexts(value);
  return character === undefined ? [hex, digits] : [`${hex} '${character}'`, character];
}

/** The two settings are read at each falling edge. A bit time of 0 says that no frame begins there. */
export function uartDecode(line: Series, bitTimes: Series, dataBits: Series): Decode {
  return function* (from, to) {
    let busyUntil = 0;
    for (const { time, high } of edgesOf(line, from)) {
      if (time > to) return;
      if (high || time < busyUntil) continue;
      const bitTime = bitTimes.valueAt(time);
      const sample = (bit: number): boolean => isHighAt(line, time + (bit + 0.5) * bitTime);
      if (bitTime === 0 || sample(0)) continue;
      const bits = dataBits.valueAt(time);
      let value = 0;
      for (let bit = 0; bit < bits; bit++) if (sample(bit + 1)) value |= 1 << bit;
      busyUntil = time + (bits + 1.5) * bitTime;
      const frame = { from: time, to: busyUntil, fresh: true };
      if (sample(bits + 1)) yield { ...frame, texts: textsOf(value) };
      else if (value === 0) yield { ...frame, texts: ['Break', '!'], faulty: true };
      else
        yield {
          ...frame,
          texts: [`${byteTexts(value)[0]} framing error`, `${byteTexts(value)[1]}!`, '!'],
          faulty: true,
        };
    }
  };
}

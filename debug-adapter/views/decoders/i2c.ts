import type { Series } from '../series';
import { byteTexts, edgesOf, isHighAt, type Decode } from './decoder';

const DATA_BITS = 8;

function textsOf(byte: number, isAddress: boolean, acknowledged: boolean): string[] {
  const [answer, mark] = acknowledged ? ['ACK', ''] : ['NACK', ' N'];
  const [hex, digits] = byteTexts(isAddress ? byte >> 1 : byte);
  if (!isAddress) return [`${hex} ${answer}`, digits + mark, digits];
  const direction = byte & 1 ? 'Read' : 'Write';
  return [`${direction} ${hex} ${answer}`, `${direction[0]} ${digits}${mark}`, direction[0]];
}

export function i2cDecode(scl: Series, sda: Series): Decode {
  return function* (from, to) {
    const [clocks, data] = [edgesOf(scl, from), edgesOf(sda, from)];
    let [clock, datum] = [clocks.next().value, data.next().value];
    /** Undefined outside a transfer. */
    let bytes: number | undefined;
    let [bits, word, began] = [0, 0, 0];
    while (clock ?? datum) {
      // A device changes SDA in the very moment that it sees SCL fall, so the clock comes first.
      if (datum && datum.time < (clock?.time ?? Infinity)) {
        const { time, high } = datum;
        datum = data.next().value;
        if (time > to && bits === 0) return;
        if (!isHighAt(scl, time) || !isHighAt(scl, time - 1) || (high && bytes === undefined)) continue;
        const texts = high ? ['Stop', 'P'] : bytes === undefined ? ['Start', 'S'] : ['Repeated start', 'Sr'];
        yield { from: time, to: time, texts, fresh: !high && bytes === undefined };
        [bytes, bits, word] = [high ? undefined : 0, 0, 0];
      } else if (clock) {
        const { time, high } = clock;
        clock = clocks.next().value;
        if (time > to && bits === 0) return;
        if (bytes === undefined) continue;
        if (high) {
          if (bits++ === 0) began = time;
          word = (word << 1) | Number(isHighAt(sda, time));
        } else if (bits > DATA_BITS) {
          const [isAddress, acknowledged] = [bytes++ === 0, (word & 1) === 0];
          const texts = textsOf(word >> 1, isAddress, acknowledged);
          yield { from: began, to: time, texts, fresh: false, ...(isAddress && !acknowledged && { faulty: true }) };
          bits = word = 0;
        }
      }
    }
  };
}

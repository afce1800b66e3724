import { manualHex } from '../../support/format';
import { InputError, type InputPlace } from '../../support/input-error';
import { CodeSpace } from './code-space';

const DATA = 0;
const END_OF_FILE = 1;
const SEGMENT_ADDRESS = 2;
const LINEAR_ADDRESS = 4;
const LAST_RECORD_TYPE = 5;
/** Length, two of address, type and checksum. */
const FRAME_BYTES = 5;
const CURE = 'Build or copy the file again.';

interface HexRecord {
  type: number;
  address: number;
  data: Buffer;
}

function parseRecord(line: string, place: InputPlace): HexRecord {
  const damaged = (cause: string) => new InputError(`${cause} ${CURE}`, place);
  if (!line.startsWith(':')) throw damaged('This line is not an Intel HEX record, which begins with ":".');
  const digits = line.slice(1);
  const stray = /[^0-9a-f]/i.exec(digits);
  if (stray) throw damaged(`${JSON.stringify(stray[0])} in column ${stray.index + 2} is not a hexadecimal digit.`);
  const bytes = Buffer.from(digits, 'hex');
  const expected = 2 * ((bytes[0] ?? 0) + FRAME_BYTES);
  if (digits.length !== expected) {
    const fault = digits.length < expected ? 'cut short' : 'too long';
    throw damaged(`The record is ${fault}: it has ${digits.length} digits and should have ${expected}.`);
  }
  const checksum = bytes[bytes.length - 1];
  const computed = (checksum - bytes.reduce((sum, byte) => sum + byte, 0)) & 0xff;
  if (checksum !== computed) {
    throw damaged(`The checksum is ${manualHex(checksum)}, but the record's bytes give ${manualHex(computed)}.`);
  }
  const record = { type: bytes[3], address: bytes.readUInt16BE(1), data: bytes.subarray(4, -1) };
  if (record.type > LAST_RECORD_TYPE) throw damaged(`Intel HEX has no record type ${manualHex(record.type)}.`);
  if ((record.type === SEGMENT_ADDRESS || record.type === LINEAR_ADDRESS) && record.data.length !== 2) {
    throw damaged(`An address record holds 2 bytes, not ${record.data.length}.`);
  }
  return record;
}

/** Start addresses (types 03 and 05) are ignored: the chip starts at 0000h. */
export function readHex(text: string, file: string): CodeSpace {
  const code = new CodeSpace();
  let base = 0;
  let ended = false;
  let lastLine = 1;
  for (const [index, untrimmed] of text.split('\n').entries()) {
    const line = untrimmed.trim();
    // Some tools add comments, and a footer after the last record.
    if (line === '' || line.startsWith(';') || (ended && !line.startsWith(':'))) continue;
    lastLine = index + 1;
    const place = { file, line: lastLine };
    const { type, address, data } = parseRecord(line, place);
    // Files joined end to end, such as a program and its configuration bytes, have an end record each.
    ended = type === END_OF_FILE;
    if (type === DATA) code.put(base + address, data, place);
    else if (type === END_OF_FILE) base = 0;
    else if (type === SEGMENT_ADDRESS) base = data.readUInt16BE() * 0x10;
    else if (type === LINEAR_ADDRESS) base = data.readUInt16BE() * 0x10000;
  }
  if (!ended) {
    throw new InputError(`The file is cut short: the end record, :00000001FF, is missing. ${CURE}`, {
      file,
      line: lastLine,
    });
  }
  return code;
}

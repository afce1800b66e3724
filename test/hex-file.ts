import path from 'node:path';
import { partNamed } from '../chip/parts';
import { assemble } from './emulator/harness/assembler';
import { scratchFolder } from './scratch-folder';

function record(address, type, data) {
  const bytes = [data.length, address >> 8, address & 0xff, type, ...data];
  const checksum = -bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;
  return `:${Buffer.from([...bytes, checksum])
    .toString('hex')
    .toUpperCase()}\n`;
}

/** Intel HEX for the bytes of `code` that `programmed` marks. */
export function hexText({ code, programmed }) {
  let text = '';
  for (let address = 0; address < code.length; address++) {
    let length = 0;
    while (length < 16 && programmed[address + length]) length++;
    if (length > 0) text += record(address, 0, [...code.subarray(address, address + length)]);
    address += Math.max(0, length - 1);
  }
  return text + record(0, 1, []);
}

/** Assembles a few lines into a HEX file that has no debug information beside it. */
export function hexFile(source, device = '917') {
  const image = assemble(partNamed(device), source);
  const program = path.join(scratchFolder({ files: { 'firmware.hex': hexText(image) } }), 'firmware.hex');
  return { program, labels: image.labels };
}

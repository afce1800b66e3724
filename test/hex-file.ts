import path from 'node:path';
import { partNamed } from '../chip/parts';
import { assemble } from './emulator/harness/assembler';
import { END_RECORD, hexRecord } from './firmware/harness/intel-hex';
import { scratchFolder } from './scratch-folder';

/** Intel HEX for the bytes of `code` that `programmed` marks. */
export function hexText({ code, programmed }) {
  let text = '';
  for (let address = 0; address < code.length; address++) {
    let length = 0;
    while (length < 16 && programmed[address + length]) length++;
    if (length > 0) text += `${hexRecord(0, address, [...code.subarray(address, address + length)])}\n`;
    address += Math.max(0, length - 1);
  }
  return `${text}${END_RECORD}\n`;
}

/** Assembles a few lines into a HEX file that has no debug information beside it. */
export function hexFile(source, device = '917') {
  const image = assemble(partNamed(device), source);
  const program = path.join(scratchFolder({ files: { 'firmware.hex': hexText(image) } }), 'firmware.hex');
  return { program, labels: image.labels };
}

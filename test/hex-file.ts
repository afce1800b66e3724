import path from 'node:path';
import { partNamed } from '../chip/parts';
import { assemble } from './emulator/harness/assembler';
import { hexText } from './firmware/harness/intel-hex';
import { scratchFolder } from './scratch-folder';

/** Intel HEX for the bytes of `code` that `programmed` marks. */
function hexOfImage({ code, programmed }) {
  const runs = [...programmed.join('').matchAll(/1+/g)];
  return hexText(runs.map(({ index, 0: { length } }) => [index, code.subarray(index, index + length)]));
}

/** Assembles a few lines into a HEX file that has no debug information beside it. */
export function hexFile(source, device = '917') {
  const image = assemble(partNamed(device), source);
  const program = path.join(scratchFolder({ files: { 'firmware.hex': hexOfImage(image) } }), 'firmware.hex');
  return { program, labels: image.labels };
}

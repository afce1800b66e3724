import {
  OBSOLETE_UCFG1_ADDRESS,
  OLD_SECURITY_ADDRESS,
  SECURITY_ADDRESS,
  UCFG1_ADDRESS,
} from '../../chip/configuration';
import { flowAt } from '../../chip/flow';
import { decodeInstruction } from '../../chip/instructions';
import { CODE_SPACE_BYTES, ERASED_BYTE, FLASH_BYTES, FLASH_SECTOR_BYTES, type FlashImage } from '../../chip/memory';
import { manualHex } from '../../support/format';
import { InputError } from '../../support/input-error';
import { type CodeSpace } from './code-space';

const CONFIGURATION_BYTES = 16;
const SECTORS = FLASH_BYTES / FLASH_SECTOR_BYTES;
/** Real code has at most three FFh in a row: two operands and a MOV R7,A. */
const SHORTEST_PADDING = 4;

/** A program that has merely grown too large fills the flash to its end. This one leaves a gap, and goes on after it. */
function isEvaluationLayout(space: CodeSpace, beyond: readonly number[]): boolean {
  const startUp = decodeInstruction((address) => space.at(address) ?? ERASED_BYTE, 0).operands.at(0)?.value ?? 0;
  const fitsInSize = space.usedAddresses(0, FLASH_BYTES).length + beyond.length <= FLASH_BYTES;
  // Library code does not count towards the evaluation version's 2 kB, so with a wide gap the size is no matter.
  const gap = fitsInSize ? SHORTEST_PADDING : FLASH_SECTOR_BYTES;
  const goesOn = beyond[0] === FLASH_BYTES || (startUp >= FLASH_BYTES && beyond[0] < 2 * FLASH_BYTES);
  return goesOn && space.usedAddresses(FLASH_BYTES - gap, FLASH_BYTES).length === 0;
}

function refuseOversize(space: CodeSpace, file: string): void {
  const beyond = [
    ...space.usedAddresses(FLASH_BYTES, OBSOLETE_UCFG1_ADDRESS),
    ...space.usedAddresses(OBSOLETE_UCFG1_ADDRESS + CONFIGURATION_BYTES, UCFG1_ADDRESS),
  ];
  if (beyond.length === 0) return;
  const last = beyond[beyond.length - 1];
  const excess = last + 1 - FLASH_BYTES;
  const reach = `reaches ${manualHex(last, 4)}, ${excess} ${excess === 1 ? 'byte' : 'bytes'} past the end of the 2 kB flash at 07FFh`;
  throw new InputError(
    isEvaluationLayout(space, beyond)
      ? "Keil's evaluation version links code at 0800h and up, beyond this chip's flash, and this program is linked " +
          `that way: it ${reach}. Build it with a licensed Keil or with SDCC, to start at 0000h.`
      : `The code ${reach}. Make the program smaller, or check that it was built for a P89LPC915, 916 or 917.`,
    { file },
  );
}

function paddingLengthAt(code: Uint8Array, start: number): number {
  let end = start;
  while (code[end] === ERASED_BYTE) end++;
  return end - start >= SHORTEST_PADDING || end === FLASH_BYTES ? end - start : 0;
}

/** Follows instruction lengths, so that an FFh operand just before the padding stays programmed. */
function unmarkPadding(code: Uint8Array, programmed: Uint8Array): void {
  for (let address = 0; address < FLASH_BYTES;) {
    const padding = paddingLengthAt(code, address);
    programmed.fill(0, address, address + padding);
    address += padding || flowAt(code, address).length;
  }
}

function configurationOf(space: CodeSpace): Pick<FlashImage, 'ucfg1' | 'security'> {
  // In a file padded to 64 kB, FFh up here is padding too.
  const padded = space.at(UCFG1_ADDRESS - 1) !== undefined;
  const given = (address: number) => (padded && space.at(address) === ERASED_BYTE ? undefined : space.at(address));
  const oldLayout = given(OLD_SECURITY_ADDRESS) !== undefined && given(CODE_SPACE_BYTES - 1) === undefined;
  const first = oldLayout ? OLD_SECURITY_ADDRESS : SECURITY_ADDRESS;
  return {
    ucfg1: given(UCFG1_ADDRESS),
    security: Uint8Array.from({ length: SECTORS }, (_, sector) => given(first + sector) ?? 0),
  };
}

/** Takes what a programmer would write into the chip, or refuses what does not fit. */
export function fitToFlash(space: CodeSpace, file: string): { image: FlashImage; warnings: string[] } {
  refuseOversize(space, file);
  if (space.usedAddresses(0, FLASH_BYTES).length === 0) {
    throw new InputError('The file holds no code. Build the program again, and check the build for errors.', { file });
  }
  const code = new Uint8Array(FLASH_BYTES).map((_, address) => space.at(address) ?? ERASED_BYTE);
  const programmed = code.map((_, address) => Number(space.at(address) !== undefined));
  unmarkPadding(code, programmed);

  const warnings = [];
  if (space.usedAddresses(OBSOLETE_UCFG1_ADDRESS, OBSOLETE_UCFG1_ADDRESS + CONFIGURATION_BYTES).length > 0) {
    warnings.push(
      'The configuration bytes at FF00h, where an old start-up file put them, are ignored here as programmers ' +
        'ignore them. Move them to FFF0h.',
    );
  }
  return { image: { code, programmed, ...configurationOf(space) }, warnings };
}

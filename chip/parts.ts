import { listOf } from '../support/format';
import { InputError } from '../support/input-error';
import { INTERRUPT_SOURCES } from './interrupts';
import { pinsOf, type Pinout } from './pins';
import { registersFor } from './registers';
import type { Part, PartName } from './types';

/** A part's registers, bits and interrupts all follow from its pins. */
const PINOUTS: Record<PartName, Pinout> = {
  P89LPC915: { legs: 'P0.1 P0.0 P1.5 VSS P1.4 P1.3 P1.2 P1.1 P1.0 VDD P0.5 P0.4 P0.3 P0.2'.split(' ') },
  P89LPC916: { legs: 'P0.1 P2.4 P1.5 VSS P2.3 P2.2 P1.3 P1.2 P1.1 P1.0 P2.5 VDD P0.5 P0.4 P0.3 P0.2'.split(' ') },
  P89LPC917: {
    legs: 'P0.1 P0.0 P1.5 VSS P2.2 P1.4 P1.3 P1.2 P1.1 P1.0 P0.7 VDD P0.5 P0.4 P0.3 P0.2'.split(' '),
    without: ['MOSI'],
  },
};

export const PART_NAMES = Object.keys(PINOUTS) as readonly PartName[];
export const DEFAULT_PART_NAME: PartName = 'P89LPC917';

function buildPart(name: PartName): Part {
  const { legs } = PINOUTS[name];
  const pins = pinsOf(PINOUTS[name]);
  return {
    name,
    packagePins: legs.length as Part['packagePins'],
    vddPin: legs.indexOf('VDD') + 1,
    vssPin: legs.indexOf('VSS') + 1,
    pins,
    registers: registersFor(pins),
    interrupts: INTERRUPT_SOURCES.filter(({ needs }) => !needs || pins.some((pin) => pin.functions.includes(needs))),
  };
}

const built: Partial<Record<PartName, Part>> = {};

/** Takes `P89LPC916`, `lpc916` or `916`, in any case, also with a package suffix as in `P89LPC916FDH`. */
export function findPart(text: string): Part | undefined {
  const digits = /^(?:(?:p?89)?lpc)?(\d{3})(?:[fh](?:dh|n))?$/i.exec(text.trim())?.[1];
  const name = PART_NAMES.find((name) => name === `P89LPC${digits}`);
  return name && (built[name] ??= buildPart(name));
}

export function partNamed(text: string): Part {
  const part = findPart(text);
  if (!part) throw new InputError(`"${text}" is not a supported part. Choose ${listOf(PART_NAMES, 'or')}.`);
  return part;
}

import { pinNamed } from '../chip/lookup';
import type { Part } from '../chip/types';
import type { Input, PinDrive } from '../emulator/inputs';
import { formatVoltage, listOf } from '../support/format';
import { InputError } from '../support/input-error';
import { didYouMean } from '../support/nearest-word';
import { parseVoltage } from '../support/quantity';

const LEVELS = ['low', 'high', 'pullup', 'pulldown', 'floating'] as const;

/** What the chip's pins withstand. */
const HIGHEST_VOLTS = 5.5;

function parseVolts(text: string): number {
  const volts = parseVoltage(text);
  if (volts <= HIGHEST_VOLTS) return volts;
  throw new InputError(`"${text}" would destroy the chip. Stay at or below ${formatVoltage(HIGHEST_VOLTS)}.`);
}

export function parsePinDrive(text: string): PinDrive {
  const word = text.trim().toLowerCase();
  const level = LEVELS.find((level) => level === word.replace('-', ''));
  if (level) return level;
  if (/^[\d.]+\s*\p{L}/u.test(word)) return parseVolts(text);
  const choices = listOf([...LEVELS, 'a voltage such as 1.65V'], 'or');
  throw new InputError(`A pin cannot be set to "${text}".${didYouMean(word, LEVELS)} Use ${choices}.`);
}

/** `name` is a pin, or VDD. */
export function pinInput(part: Part, name: string, value: string): Input {
  if (name.trim().toUpperCase() === 'VDD') return { kind: 'vdd', volts: parseVolts(value) };
  return { kind: 'pin', pin: pinNamed(part, name).name, drive: parsePinDrive(value) };
}

import { pinNamed } from '../chip/lookup';
import type { Part } from '../chip/types';
import { parsePinDrive, parseVolts } from '../emulator/board/pin-drive';
import type { Input } from '../emulator/inputs';

/** `name` is a pin, or VDD. */
export function pinInput(part: Part, name: string, value: string): Input {
  if (name.trim().toUpperCase() === 'VDD') return { kind: 'vdd', volts: parseVolts(value) };
  return { kind: 'pin', pin: pinNamed(part, name).name, drive: parsePinDrive(value) };
}

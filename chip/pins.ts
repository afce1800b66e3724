import type { Pin, PinFunction } from './types';

/** What each pin can do on the best-equipped part. */
const FUNCTIONS: Record<string, readonly PinFunction[]> = {
  'P0.0': ['CMP2', 'KBI0'],
  'P0.1': ['CIN2B', 'KBI1', 'AD10'],
  'P0.2': ['CIN2A', 'KBI2', 'AD11'],
  'P0.3': ['CIN1B', 'KBI3', 'AD12'],
  'P0.4': ['CIN1A', 'KBI4', 'AD13', 'DAC1'],
  'P0.5': ['CMPREF', 'KBI5', 'CLKIN'],
  'P0.7': ['T1', 'KBI7', 'CLKOUT'],
  'P1.0': ['TXD'],
  'P1.1': ['RXD'],
  'P1.2': ['T0', 'SCL'],
  'P1.3': ['INT0', 'SDA'],
  'P1.4': ['INT1'],
  'P1.5': ['RST'],
  'P2.2': ['MOSI'],
  'P2.3': ['MISO'],
  'P2.4': ['SS'],
  'P2.5': ['SPICLK'],
};

const LIMITED_OUTPUTS: Record<string, Pin['output'] | undefined> = {
  'P1.2': 'open-drain-only',
  'P1.3': 'open-drain-only',
  'P1.5': 'none',
};

export interface Pinout {
  /** From pin 1 round the package. */
  legs: readonly string[];
  /** Functions that the part lacks although it has their pin. */
  without?: readonly PinFunction[];
}

export function pinsOf({ legs, without = [] }: Pinout): Pin[] {
  return Object.entries(FUNCTIONS)
    .filter(([name]) => legs.includes(name))
    .map(([name, functions]) => ({
      name,
      port: Number(name[1]),
      bit: Number(name[3]),
      number: legs.indexOf(name) + 1,
      functions: functions.filter((fn) => !without.includes(fn)),
      output: LIMITED_OUTPUTS[name] ?? 'any-mode',
    }));
}

/** By 2 × PxM1.y + PxM2.y. */
export const PORT_MODES = ['quasi-bidirectional', 'push-pull', 'input-only', 'open-drain'] as const;
export type PortMode = (typeof PORT_MODES)[number];

/** The mode that a pin takes from the values of its port's two mode registers. */
export function portModeOf(pin: Pin, m1: number, m2: number): PortMode {
  const mode = PORT_MODES[2 * ((m1 >> pin.bit) & 1) + ((m2 >> pin.bit) & 1)];
  if (pin.output === 'none') return 'input-only';
  return pin.output === 'open-drain-only' && mode !== 'input-only' ? 'open-drain' : mode;
}

export const DRIVE_LEVELS = ['low', 'high', 'pullup', 'pulldown', 'floating'] as const;

/** What can be applied to a pin from outside. A number is a voltage. */
export type PinDrive = (typeof DRIVE_LEVELS)[number] | number;

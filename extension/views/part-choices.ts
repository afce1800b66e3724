import type { PinView } from '../../protocol/views';

export interface PartChoice {
  readonly label: string;
  readonly description: string;
  /** In the board file. */
  readonly name: string;
  readonly settings: Record<string, string>;
}

/** The parts that make sense on this pin, ready to use. */
export function partChoicesFor({ name: pin, functions }: Pick<PinView, 'name' | 'functions'>): PartChoice[] {
  const choice = (label: string, description: string, name: string, settings: Record<string, string>) => ({
    label,
    description,
    name,
    settings,
  });
  const i2c = [
    choice('24C02 EEPROM', 'on SCL and SDA, which also need pull-ups', 'eeprom', { type: '24C02' }),
    choice('LM75 temperature sensor', 'on SCL and SDA, which also need pull-ups', 'sensor', { type: 'LM75' }),
  ];
  return [
    choice('LED to GND', 'a 1 lights it, in push-pull mode', 'led', { type: 'led', anode: pin }),
    choice('LED to VDD', 'a 0 lights it', 'led', { type: 'led', cathode: pin }),
    choice('Button', 'to GND', 'button', { type: 'button', pin }),
    choice('Switch', 'to GND', 'switch', { type: 'switch', pin }),
    choice('Potentiometer', 'between GND and VDD', 'knob', { type: 'potentiometer', pin }),
    choice('Pull-up', 'a resistor to VDD', 'pull-up', { type: 'pull-up', pin }),
    choice('Pull-down', 'a resistor to GND', 'pull-down', { type: 'pull-down', pin }),
    choice('Square wave', '1 kHz', 'square', { type: 'square-wave', pin, frequency: '1kHz' }),
    choice('Sine wave', '50 Hz', 'sine', { type: 'sine-wave', pin, frequency: '50Hz' }),
    ...(functions.includes('SCL') || functions.includes('SDA') ? i2c : []),
  ];
}

import type { Block, Pin, Register } from '../types';
import { ADC } from './adc';
import { CLOCK } from './clock';
import { COMPARATORS } from './comparators';
import { CPU } from './cpu';
import { FLASH } from './flash';
import { I2C } from './i2c';
import { INTERRUPTS } from './interrupts';
import { keypad } from './keypad';
import { ports } from './ports';
import { POWER } from './power';
import { RTC } from './rtc';
import { registersOf, type RegisterSpec } from './spec';
import { SPI } from './spi';
import { TIMERS } from './timers';
import { UART } from './uart';
import { WATCHDOG } from './watchdog';

const TABLES: Record<Block, readonly RegisterSpec[] | ((pins: readonly Pin[]) => RegisterSpec[])> = {
  CPU,
  Clock: CLOCK,
  Interrupts: INTERRUPTS,
  Ports: ports,
  Timers: TIMERS,
  UART,
  I2C,
  SPI,
  ADC,
  Comparators: COMPARATORS,
  Keypad: keypad,
  RTC,
  Watchdog: WATCHDOG,
  Power: POWER,
  Flash: FLASH,
};

/** In the order that lists and documents show them. */
export const BLOCKS = Object.keys(TABLES) as readonly Block[];

/** The registers of the part that has these pins, by address. */
export function registersFor(pins: readonly Pin[]): Register[] {
  return BLOCKS.flatMap((block) => {
    const table = TABLES[block];
    return registersOf(block, typeof table === 'function' ? table(pins) : table, pins);
  }).sort((a, b) => a.address - b.address);
}

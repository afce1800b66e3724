import type { PartType } from '../part-type';
import { LED } from './led';
import { POTENTIOMETER } from './potentiometer';
import { PULL_DOWN, PULL_UP } from './resistors';
import { SERIAL_TERMINAL } from './serial-terminal';
import { STEPS } from './steps';
import { BUTTON, SWITCH } from './switches';
import { RAMP, SINE_WAVE, SQUARE_WAVE } from './waves';

/** Every type of part that a board file can name. */
export const PART_TYPES: readonly PartType[] = [
  LED,
  BUTTON,
  SWITCH,
  PULL_UP,
  PULL_DOWN,
  POTENTIOMETER,
  SQUARE_WAVE,
  SINE_WAVE,
  RAMP,
  STEPS,
  SERIAL_TERMINAL,
];

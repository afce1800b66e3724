import * as z from 'zod';
import { formatDuration, formatFrequency, formatVoltage, significant } from '../../../support/format';
import { NANOSECONDS_PER_SECOND, parseDuration } from '../../../support/quantity';
import { between, duration, frequency, percentage, scalar } from '../../../support/yaml-values';
import { Strength, SUPPLY } from '../net';
import { definePart, type Wires } from '../part-type';
import { parseVolts } from '../pin-drive';
import type { Socket } from '../socket';

/** A smooth wave moves in steps below one count of the ADC, but no more often than twice in its fastest conversion. */
const FINEST_STEP_VOLTS = 0.01;
const SHORTEST_STEP = 2000;

/** A wave as numbered points: the time of each since the start, and the voltage from then on. */
interface Wave {
  readonly title: string;
  timeOf(point: number): number;
  voltsAt(point: number): number;
}

function source(socket: Socket, { pin, start = 0 }: { pin: string; start?: number }, wave: Wave, before: number) {
  const state = socket.state({ point: 0 });
  const driver = socket.driver('pin', pin);
  const alarm = socket.alarm(() => {
    const volts = wave.voltsAt(state.point++);
    alarm.at(start + wave.timeOf(state.point));
    driver.drive(Strength.Strong, volts);
  });
  alarm.at(start);
  driver.drive(Strength.Strong, start === 0 ? wave.voltsAt(0) : before);
  return { view: () => ({ description: `${wave.title}, now ${formatVoltage(driver.net.volts)}` }) };
}

function stepsFor(travelVolts: number, time: number): number {
  return Math.max(1, Math.min(Math.ceil(Math.abs(travelVolts) / FINEST_STEP_VOLTS), Math.floor(time / SHORTEST_STEP)));
}

const voltage = scalar(parseVolts, '1.65V');

const common = ({ wire }: Wires) => ({
  pin: wire.describe('The pin or net that it drives.'),
  start: duration.optional().describe('When it begins. Until then it holds its resting voltage.'),
});

const levels = {
  low: voltage.prefault('0V').describe('The lowest voltage.'),
  high: voltage.optional().describe('The highest voltage. Without it: VDD.'),
};

export const SQUARE_WAVE = definePart({
  type: 'square-wave',
  description: 'A square wave. It rests low, and begins with its high phase.',
  settings: (wires) =>
    z.strictObject({
      ...common(wires),
      frequency: frequency('0.001Hz', '10MHz').describe('Such as 1kHz.'),
      duty: percentage.prefault('50%').describe('The share of each period that is high.'),
      ...levels,
    }),
  actions: {},
  create(socket, settings) {
    const { frequency, duty, low, high = SUPPLY } = settings;
    const steady = duty === 0 || duty === 1;
    const wave: Wave = {
      title: `${formatFrequency(frequency)}, ${significant(duty * 100, 3)} % high`,
      timeOf: (point) =>
        steady ? Infinity : ((Math.floor(point / 2) + (point % 2) * duty) * NANOSECONDS_PER_SECOND) / frequency,
      voltsAt: (point) => (point % 2 === 0 && duty > 0 ? high : low),
    };
    return source(socket, settings, wave, low);
  },
});

export const SINE_WAVE = definePart({
  type: 'sine-wave',
  description: 'A sine wave. It rests half-way between `low` and `high`, and begins by rising.',
  settings: (wires) =>
    z.strictObject({ ...common(wires), frequency: frequency('0.001Hz', '50kHz').describe('Such as 50Hz.'), ...levels }),
  actions: {},
  create(socket, settings) {
    const { frequency, low, high = socket.board.nets.vdd } = settings;
    const period = NANOSECONDS_PER_SECOND / frequency;
    const steps = stepsFor(Math.PI * (high - low), period);
    const wave: Wave = {
      title: formatFrequency(frequency),
      timeOf: (point) => (point * period) / steps,
      voltsAt: (point) => low + ((high - low) * (1 + Math.sin((2 * Math.PI * (point % steps)) / steps))) / 2,
    };
    return source(socket, settings, wave, wave.voltsAt(0));
  },
});

export const RAMP = definePart({
  type: 'ramp',
  description: 'A voltage that moves steadily from one value to another.',
  settings: (wires) =>
    z.strictObject({
      ...common(wires),
      from: voltage.prefault('0V').describe('The first voltage, at which it also rests.'),
      to: voltage.optional().describe('The last voltage. Without it: VDD.'),
      duration: scalar(between(parseDuration, '10us', '100d'), '1s').describe('How long the way takes.'),
      then: z
        .enum(['hold', 'repeat', 'reverse'])
        .default('hold')
        .describe('At the end it stays (hold), jumps back for a sawtooth (repeat), or turns for a triangle (reverse).'),
    }),
  actions: {},
  create(socket, settings) {
    const { from, to = socket.board.nets.vdd, duration, then } = settings;
    const steps = stepsFor(to - from, duration);
    const stepAt = {
      hold: (point: number) => point,
      repeat: (point: number) => point % steps,
      reverse: (point: number) => steps - Math.abs((point % (2 * steps)) - steps),
    }[then];
    const wave: Wave = {
      title: `${formatVoltage(from)} to ${formatVoltage(to)} in ${formatDuration(duration)}`,
      timeOf: (point) => (then === 'hold' && point > steps ? Infinity : (point * duration) / steps),
      voltsAt: (point) => from + ((to - from) * stepAt(point)) / steps,
    };
    return source(socket, settings, wave, from);
  },
});

import type { PinDrive } from '../inputs';
import type { ActionValue, BoardContext, BoardPart } from './board-part';
import { Strength, SUPPLY, type Driver } from './net';
import type { SerialLine } from './serial/serial-line';
import { SerialTerminal } from './serial/serial-terminal';

/** Makes the parts of a board. It is called once for each machine. */
export type BoardBuilder = (context: BoardContext, terminal: SerialTerminal) => readonly BoardPart[];

const DRIVES: Record<Exclude<PinDrive, number>, [Strength, number]> = {
  low: [Strength.Strong, 0],
  high: [Strength.Strong, SUPPLY],
  pullup: [Strength.Resistor, SUPPLY],
  pulldown: [Strength.Resistor, 0],
  floating: [Strength.None, 0],
};

/** Everything outside the chip: a terminal, a probe on each pin, and the parts of the user's board. */
export class Board {
  readonly terminal: SerialTerminal;
  readonly parts: readonly BoardPart[];
  private readonly probes: ReadonlyMap<string, Driver>;
  private readonly state;

  constructor(context: BoardContext, line: SerialLine, build: BoardBuilder | undefined) {
    this.state = context.store.add('probes', { drives: {} as Record<string, PinDrive | undefined> });
    this.probes = new Map(
      context.part.pins.map(({ name }) => [name, context.nets.named(name).addDriver('the test probe')]),
    );
    this.terminal = new SerialTerminal(context, line);
    this.parts = build?.(context, this.terminal) ?? [];
  }

  /** What the user has put on a pin. */
  driveOf(pin: string): PinDrive {
    return this.state.drives[pin] ?? 'floating';
  }

  drivePin(pin: string, drive: PinDrive): void {
    const [strength, volts] = typeof drive === 'number' ? [Strength.Strong, drive] : DRIVES[drive];
    this.state.drives[pin] = drive;
    this.probes.get(pin)?.drive(strength, volts);
  }

  act(part: string, action: string, value: ActionValue | undefined): void {
    this.parts.find(({ name }) => name === part)?.act?.(action, value);
  }
}

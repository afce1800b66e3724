import * as z from 'zod';
import { listOf } from '../../../support/format';
import { definePart } from '../part-type';
import { applyDrive } from '../pin-drive';

function resistor(direction: 'up' | 'down', rail: string) {
  return definePart({
    type: `pull-${direction}`,
    description: `A resistor to ${rail}, or one for each of several pins.`,
    settings: ({ wire }) =>
      z
        .strictObject({
          pin: wire.optional().describe(`The pin or net to pull ${direction}.`),
          pins: z.array(wire).min(1).optional().describe('Several, such as [P1.2, P1.3].'),
        })
        .refine(({ pin, pins }) => (pin === undefined) !== (pins === undefined), 'Give either "pin" or "pins".'),
    actions: {},
    create(socket, { pin, pins }) {
      const names = pin === undefined ? (pins ?? []) : [pin];
      names.forEach((name, index) =>
        applyDrive(socket.driver(pins ? `pin ${index + 1}` : 'pin', name), `pull${direction}`),
      );
      return { view: () => ({ description: `pulls ${listOf(names, 'and')} to ${rail}` }) };
    },
  });
}

export const PULL_UP = resistor('up', 'VDD');
export const PULL_DOWN = resistor('down', 'GND');

import * as z from 'zod';
import { formatVoltage, significant } from '../../../support/format';
import { percentage } from '../../../support/yaml-values';
import { Strength } from '../net';
import { definePart } from '../part-type';

export const POTENTIOMETER = definePart({
  type: 'potentiometer',
  description: 'A potentiometer between GND and VDD.',
  settings: ({ wire }) =>
    z.strictObject({
      pin: wire.describe('The pin or net at its wiper.'),
      position: percentage.prefault('50%').describe('Where it starts: 0% is GND, and 100% is VDD.'),
    }),
  actions: { position: percentage },
  create(socket, settings) {
    const { nets } = socket.board;
    const state = socket.state({ position: settings.position });
    const wiper = socket.driver('pin', settings.pin);
    const drive = () => wiper.drive(Strength.Resistor, state.position * nets.vdd);
    nets.vddChanged.on(drive);
    drive();
    return {
      position(position) {
        state.position = position;
        drive();
      },
      view: () => ({
        description: `${significant(state.position * 100, 3)} %, ${formatVoltage(wiper.volts)}`,
        position: state.position,
      }),
    };
  },
});

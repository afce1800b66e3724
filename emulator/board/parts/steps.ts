import * as z from 'zod';
import { DRIVE_LEVELS, type PinDrive } from '../../../chip/pins';
import { formatVoltage } from '../../../support/format';
import { duration, scalar } from '../../../support/yaml-values';
import { definePart } from '../part-type';
import { applyDrive, parsePinDrive } from '../pin-drive';
import { checkScriptTimes, Script, scriptKeys } from '../script';

const step = z.strictObject({
  at: duration.describe('The time since power-on.'),
  level: scalar(parsePinDrive, ...DRIVE_LEVELS, '1.65V').describe(
    'low, high, pullup, pulldown, floating or a voltage.',
  ),
});

export const STEPS = definePart({
  type: 'steps',
  description: 'Puts levels or voltages on a pin at given times. Before the first, it leaves the pin floating.',
  settings: ({ wire }) =>
    z
      .strictObject({
        pin: wire.describe('The pin or net that it drives.'),
        ...scriptKeys(step, 'The steps, in order.'),
      })
      .superRefine(checkScriptTimes),
  actions: {},
  create(socket, settings) {
    const state = socket.state({ level: 'floating' as PinDrive });
    const driver = socket.driver('pin', settings.pin);
    const script = new Script(socket, settings, ({ level }) => {
      state.level = level;
      script.next();
      applyDrive(driver, level);
    });
    return {
      view: () => ({ description: typeof state.level === 'number' ? formatVoltage(state.level) : state.level }),
    };
  },
});

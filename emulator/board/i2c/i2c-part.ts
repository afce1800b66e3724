import type { Wires } from '../part-type';
import type { Socket } from '../socket';
import { I2cBus } from './i2c-bus';

/** The keys that every I2C part has. */
export const i2cKeys = ({ wire }: Wires) => ({
  scl: wire.prefault('P1.2').describe('The clock line. It needs a pull-up.'),
  sda: wire.prefault('P1.3').describe('The data line. It needs a pull-up.'),
});

export function i2cBusAt(socket: Socket, { scl, sda }: { scl: string; sda: string }): I2cBus {
  return new I2cBus({
    store: socket.board.store,
    owner: socket.title,
    scl: socket.net('scl', scl),
    sda: socket.net('sda', sda),
  });
}

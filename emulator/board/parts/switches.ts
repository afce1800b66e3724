import * as z from 'zod';
import { parseDuration } from '../../../support/quantity';
import { between, scalar } from '../../../support/yaml-values';
import { definePart, NO_VALUE, type SettingsOf, type Wires } from '../part-type';
import { RAILS, type Socket } from '../socket';

/** When a bouncing contact changes again after its first change, as fractions of the bounce time. */
const BOUNCES = [0.08, 0.2, 0.3, 0.52, 0.6, 1];

const schema = ({ wire, wireOrRail }: Wires) =>
  z.strictObject({
    pin: wire.describe('The pin or net on one side.'),
    to: wireOrRail.default('GND').describe('The other side: GND, VDD, or another pin, as in a key matrix.'),
    bounce: scalar(between(parseDuration, '0s', '1s'), '5ms')
      .optional()
      .describe('How long the contact chatters after each change, always in the same pattern.'),
  });

/** A pair of contacts, which may bounce. */
class Contacts {
  private readonly state;
  private readonly nextBounce;
  private readonly apply: () => void;

  constructor(
    private readonly socket: Socket,
    private readonly settings: SettingsOf<typeof schema>,
    closed: boolean,
  ) {
    const state = (this.state = socket.state({ closed, touching: closed, movedAt: 0, bounces: 0 }));
    const near = socket.net('pin', settings.pin);
    const far = socket.net('to', settings.to);
    if (RAILS.includes(settings.to)) {
      const driver = near.addDriver(socket.title);
      this.apply = () => (state.touching ? driver.driveLevel(settings.to === 'VDD') : driver.release());
    } else {
      near.links.push({ to: far, closed: () => state.touching });
      far.links.push({ to: near, closed: () => state.touching });
      this.apply = () => socket.board.nets.together(() => [near, far].forEach((net) => net.resolve()));
    }
    this.nextBounce = socket.alarm(() => this.touch(!state.touching));
    this.apply();
  }

  get closed(): boolean {
    return this.state.closed;
  }

  set(closed: boolean): void {
    if (closed === this.state.closed) return;
    Object.assign(this.state, { closed, movedAt: this.socket.time, bounces: 0 });
    this.touch(closed);
  }

  private touch(touching: boolean): void {
    const { state } = this;
    const { bounce } = this.settings;
    state.touching = touching;
    if (bounce && state.bounces < BOUNCES.length) this.nextBounce.at(state.movedAt + bounce * BOUNCES[state.bounces++]);
    this.apply();
  }
}

export const BUTTON = definePart({
  type: 'button',
  description: 'A push button. While pressed, it joins its pin to GND, or to what `to` names.',
  settings: schema,
  actions: { press: NO_VALUE, release: NO_VALUE },
  create(socket, settings) {
    const contacts = new Contacts(socket, settings, false);
    return {
      press: () => contacts.set(true),
      release: () => contacts.set(false),
      view: () => ({ description: contacts.closed ? 'pressed' : 'released', closed: contacts.closed }),
    };
  },
});

export const SWITCH = definePart({
  type: 'switch',
  description: 'A switch or jumper. While closed, it joins its pin to GND, or to what `to` names.',
  settings: (wires) =>
    schema(wires).extend({ closed: z.boolean().default(false).describe('Whether it starts closed.') }),
  actions: { close: NO_VALUE, open: NO_VALUE, toggle: NO_VALUE },
  create(socket, settings) {
    const contacts = new Contacts(socket, settings, settings.closed);
    return {
      close: () => contacts.set(true),
      open: () => contacts.set(false),
      toggle: () => contacts.set(!contacts.closed),
      view: () => ({ description: contacts.closed ? 'closed' : 'open', closed: contacts.closed }),
    };
  },
});

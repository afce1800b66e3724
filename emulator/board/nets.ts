import { Signal } from '../core/signal';
import type { StateStore } from '../core/state-store';
import { Net, type Supply } from './net';

const DEFAULT_VDD = 3.3;

/** Parts answer in no time, so a loop of them could oscillate for ever within one instant. It is cut off here. */
const LONGEST_CHAIN = 10_000;

/** The board's wires and its supply. A listener may drive a net; those who listen to that one hear it afterwards. */
export class Nets implements Supply {
  /** Any net changed in any way. */
  readonly changed = new Signal<Net>();
  readonly vddChanged = new Signal();
  private readonly byName = new Map<string, Net>();
  private readonly state;
  private readonly waiting: { net: Net; wasHigh: boolean }[] = [];
  private holding = false;

  constructor(private readonly store: StateStore) {
    this.state = store.add('supply', { vdd: DEFAULT_VDD });
  }

  get vdd(): number {
    return this.state.vdd;
  }

  get all(): Net[] {
    return [...this.byName.values()];
  }

  find(name: string): Net | undefined {
    return this.byName.get(name);
  }

  /** The net of a pin, such as `P1.0`, or of any other name. Makes it if need be, so call it only in constructors. */
  named(name: string): Net {
    let net = this.byName.get(name);
    if (!net) this.byName.set(name, (net = new Net(this.store, name, this)));
    return net;
  }

  setVdd(volts: number): void {
    this.together(() => {
      this.state.vdd = volts;
      for (const net of this.byName.values()) net.resolve();
    });
    this.vddChanged.emit();
  }

  /** Makes several changes appear at once. */
  together(change: () => void): void {
    if (this.holding) return change();
    this.holding = true;
    change();
    this.notify();
  }

  /** For a net alone. */
  noteChange(net: Net, wasHigh: boolean): void {
    if (!this.holding) {
      this.holding = true;
      this.announce(net, wasHigh);
      return this.notify();
    }
    for (const entry of this.waiting) if (entry.net === net) return;
    this.waiting.push({ net, wasHigh });
  }

  private announce(net: Net, wasHigh: boolean): void {
    this.changed.emit(net);
    if (net.high !== wasHigh) net.levelChanged.emit(net.high);
    net.changed.emit();
  }

  private notify(): void {
    for (let heard = 0; heard < LONGEST_CHAIN && this.waiting.length > 0; heard++) {
      const { net, wasHigh } = this.waiting.shift()!;
      this.announce(net, wasHigh);
    }
    if (this.waiting.length > 0) this.waiting.length = 0;
    this.holding = false;
  }
}

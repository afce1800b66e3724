import { Signal } from './signal';

type State = Record<string, unknown>;

/** Everything about a machine at one moment, as plain data. */
export type Snapshot = Readonly<Record<string, Readonly<State>>>;

/** Several times faster than `structuredClone`, and snapshots share their strings. */
function copyOf<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  if (ArrayBuffer.isView(value)) return (value as ArrayBufferView as Uint8Array).slice() as T;
  if (Object.getPrototypeOf(value) !== Object.prototype) throw new TypeError('State must be plain data.');
  const copy = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyOf(copy[key]);
  return copy;
}

/** Collects the state of every component, so that the whole machine can be saved and restored. */
export class StateStore {
  readonly restoring = new Signal();
  /** For those who cache something derived from state. Nothing else fires during a restore. */
  readonly restored = new Signal();
  private readonly states: Record<string, State> = {};

  /**
   * Returns `state`, which from now on is saved and restored. It holds plain data only.
   * A restore refills its typed arrays and replaces its other members, so keep no reference to those.
   */
  add<T extends object>(name: string, state: T): T {
    if (name in this.states) throw new Error(`Two components keep their state as "${name}".`);
    this.states[name] = state as State;
    return state;
  }

  save(): Snapshot {
    return copyOf(this.states);
  }

  restore(snapshot: Snapshot): void {
    this.restoring.emit();
    for (const [name, saved] of Object.entries(snapshot)) {
      const state = this.states[name];
      for (const key of Object.keys(state)) if (!(key in saved)) delete state[key];
      for (const [key, value] of Object.entries(saved)) {
        const current = state[key];
        if (ArrayBuffer.isView(current)) (current as Uint8Array).set(value as Uint8Array);
        else state[key] = copyOf(value);
      }
    }
    this.restored.emit();
  }
}

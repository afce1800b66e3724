export type Unsubscribe = () => void;

/** A list of listeners, called in the order they were added. */
export class Signal<T = void> {
  private listeners: readonly ((value: T) => void)[] = [];

  get hasListeners(): boolean {
    return this.listeners.length > 0;
  }

  on(listener: (value: T) => void): Unsubscribe {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(value: T): void {
    const { listeners } = this;
    for (let index = 0; index < listeners.length; index++) listeners[index](value);
  }
}

type BitsListener = (bits: number, value: number) => void;

/** A signal about some bits of a byte. Each listener names the bits that concern it, and is not called for others. */
export class BitsSignal {
  private listeners: readonly { readonly mask: number; readonly listener: BitsListener }[] = [];

  on(listener: BitsListener, mask = 0xff): Unsubscribe {
    const entry = { mask, listener };
    this.listeners = [...this.listeners, entry];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== entry);
    };
  }

  emit(bits: number, value: number): void {
    const { listeners } = this;
    for (let index = 0; index < listeners.length; index++) {
      const { mask, listener } = listeners[index];
      if ((bits & mask) !== 0) listener(bits, value);
    }
  }
}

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

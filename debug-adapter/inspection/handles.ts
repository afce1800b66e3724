import { InputError } from '../../support/input-error';

const LARGEST_HANDLE = 2 ** 31 - 1;
const MOST_HANDLES = 100_000;

/** Numbers that stand for objects on the wire. None is given twice, so a late request fails instead of misleading. */
export class Handles<T> {
  private readonly items = new Map<number, T>();
  private last = 0;

  constructor(private readonly noun: string) {}

  add(item: T): number {
    if (this.items.size === MOST_HANDLES) this.items.delete(this.items.keys().next().value!);
    this.last = (this.last % LARGEST_HANDLE) + 1;
    this.items.set(this.last, item);
    return this.last;
  }

  has(handle: number): boolean {
    return this.items.has(handle);
  }

  get(handle: number): T {
    const item = this.items.get(handle);
    if (item === undefined) throw new InputError(`This ${this.noun} is out of date: the firmware has run since.`);
    return item;
  }

  clear(keep: (item: T) => boolean = () => false): void {
    for (const [handle, item] of this.items) if (!keep(item)) this.items.delete(handle);
  }
}

import { sep } from 'node:path';

/** How many leading folders two paths share. */
export function sharedDepth(a: string, b: string): number {
  const [left, right] = [a, b].map((path) => path.toLowerCase().split(sep));
  const differing = left.findIndex((name, index) => name !== right[index]);
  return differing < 0 ? left.length : differing;
}

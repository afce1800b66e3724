/** The same choices for the same seed (Park and Miller's generator). */
export class Random {
  constructor(seed) {
    this.state = (seed * 2_654_435_761) % 0x7fffffff || 1;
  }

  below(limit) {
    this.state = (this.state * 48271) % 0x7fffffff;
    return Math.floor((this.state / 0x7fffffff) * limit);
  }

  pick(list) {
    return list[this.below(list.length)];
  }

  list(length, make) {
    return Array.from({ length }, (_, index) => make(index));
  }
}

/** 1, 2, 3 and so on. `SEEDS=5000` in the environment asks for a longer search. */
export function seeds(count) {
  return Array.from({ length: Number(process.env.SEEDS ?? count) }, (_, index) => index + 1);
}

import { createHash } from 'node:crypto';

/** Choices that follow from a seed. Each step has its own, so a race in one does not shift those of the rest. */
export class Random {
  #drawn = 0;

  constructor(readonly seed: string) {}

  next(): number {
    return (
      createHash('sha256')
        .update(`${this.seed}/${this.#drawn++}`)
        .digest()
        .readUInt32BE() /
      2 ** 32
    );
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[Math.floor(this.next() * items.length)];
  }

  weighted<Name extends string>(weights: Record<Name, number>): Name {
    const names = Object.keys(weights) as Name[];
    return this.pick(names.flatMap((name) => Array<Name>(weights[name]).fill(name))) as Name;
  }
}

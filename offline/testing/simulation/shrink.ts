import { type Options, type Result, type simulate as Simulate, STEPS } from './schedule';

const kindOf = ({ faults }: Result) => faults[0]?.split(':')[0];

/** Leaves out every step of a seed that its first fault can do without. */
export async function shrink(simulate: typeof Simulate, seed: number, options: Options): Promise<Result> {
  const quiet = { ...options, trace: false };
  const kind = kindOf(await simulate(seed, quiet));
  let skipped = new Set<number>();
  for (const size of kind ? [16, 8, 4, 2, 1, 1, 1] : []) {
    for (let last = STEPS; last > 0; last -= size) {
      const more = new Set([...skipped, ...Array.from({ length: size }, (_, back) => last - back)]);
      if (more.size > skipped.size && kindOf(await simulate(seed, quiet, more)) === kind) skipped = more;
    }
  }
  return simulate(seed, options, skipped);
}

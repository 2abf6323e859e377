import type { Feature } from './features';
import type { Random } from './random';
import type { Scene, Seat } from './scene';

export interface Actor {
  tab: Seat;
  random: Random;
}

/** What can happen in one step of a schedule. */
export interface AnyMove<P = Actor, W = Scene> {
  weight: number;
  needs?: Feature;
  make(person: P, world: W): unknown;
}

export function pickMove<M extends { weight: number }>(moves: M[], random: Random): M {
  let left = random.next() * moves.reduce((sum, { weight }) => sum + weight, 0);
  return moves.find(({ weight }) => {
    left -= weight;
    return left < 0;
  }) as M;
}

/** Says what happens, in the totals and the trace. */
export function tell({ tab }: Actor, what: string, detail: unknown = tab.name): void {
  tab.world.count(what);
  tab.world.log?.(`  ${what}: ${detail}`);
}

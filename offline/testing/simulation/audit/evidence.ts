import type { Site } from '../sites';
import type { Change } from './cells';
import type { Act, Journal } from './journal';

/** All that the audit has to go on, once the faults have ended and every device has synced. */
export interface Evidence {
  journal: Journal;
  server: Map<string, Site>;
  /** What the lists of all devices offer. */
  listed: Change[];
}

export type Deed = Change & { act: Act; isTyped: boolean };

/** Everything that people did, in order, for each cell of each record. */
export function deedsByCell({ acts }: Journal): Deed[][] {
  const cells = new Map<string, Deed[]>();
  for (const act of acts) {
    for (const change of [...act.typed, ...act.chosen]) {
      const deed = { ...change, act, isTyped: act.typed.includes(change) };
      if (!cells.get(change.key + change.cell)?.push(deed)) cells.set(change.key + change.cell, [deed]);
    }
  }
  return [...cells.values()];
}

export function nameOf({ act, key, cell, to }: Deed): string {
  return `${act.device}'s ${to === undefined ? `removal of ${key}${cell}` : `${key}${cell} = ${to}`} at step ${act.step}`;
}

// The rules that the stored records are known to keep. In the middle of a deploy, a newer process may have added some,
// and this one holds its writes to them too.
import type { Reference } from '../../../model/index';
import type { Collection } from '../collections';

export type RulesInForce = Pick<Collection, 'unique' | 'references' | 'referrers'>;

/** As `haversack_shapes` has them, by collection. */
export type StoredRules = Record<string, string[]>;

export function spellUnique(fields: readonly string[]): string {
  return JSON.stringify(fields);
}

export function spellReference({ field, to }: Reference): string {
  return JSON.stringify({ [field]: to });
}

/** What a reference does on deletion is not stored, so one that this process does not know restricts. */
export function rulesInForce(collection: Collection, stored: StoredRules): RulesInForce {
  const { name } = collection;
  const [unique, references, referrers] = [
    [...collection.unique],
    [...collection.references],
    [...collection.referrers],
  ];
  for (const [from, rules] of Object.entries(stored)) {
    for (const rule of rules) {
      const parsed: string[] | Record<string, string> = JSON.parse(rule);
      if (Array.isArray(parsed)) {
        if (from === name && !unique.some((fields) => spellUnique(fields) === rule)) unique.push(parsed);
        continue;
      }
      const [field, to] = Object.entries(parsed)[0] as [string, string];
      const isIt = (known: Reference): boolean => known.from === from && spellReference(known) === rule;
      if (from === name && !references.some(isIt)) references.push({ from, field, to, onDelete: 'restrict' });
      if (to === name && !referrers.some(isIt)) referrers.push({ from, field, to, onDelete: 'restrict' });
    }
  }
  return { unique, references, referrers };
}

// The fields that the server fills in.
import type { CollectionModel } from '../../../model/index';
import { generate, shapeOfField, toTerm } from '../../../model/internal';
import { deepEqual } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import type { Counters } from './counters';

/** Stands for server code in `createdBy` and `updatedBy`. */
const SERVER = 'server';

/** The generated fields, apart from the key. `changing` picks those that every write renews, or the others. */
export function generatedFields({ generated, keyField }: CollectionModel, changing?: boolean): string[] {
  return [...generated].flatMap(([field, kind]) =>
    field === keyField || (changing !== undefined && changing !== kind.startsWith('updated')) ? [] : field,
  );
}

export function birthOf(collection: CollectionModel, record: Row | undefined): Row | undefined {
  const fields = generatedFields(collection, false);
  return record && fields.length > 0 ? Object.fromEntries(fields.map((field) => [field, record[field]])) : undefined;
}

/** Whether a record is a copy of the deleted one, and not a new one under its key. */
export function claimsBirth(input: Row, birth: Row | undefined): boolean {
  const claimed = Object.entries(birth ?? {}).filter(([field]) => input[field] !== undefined);
  return claimed.length > 0 && claimed.every(([field, value]) => toTerm(input[field]) === toTerm(value));
}

export interface Stamping {
  counters: Counters;
  now: Date;
  user: string | undefined;
  /** Server code may bring values of its own, as when it loads old orders. */
  isTrusted: boolean;
  /** Whether a whole record takes the place of another, as when a version is restored. Its own `updated` stamps are then stale. */
  replaces: boolean;
  /** The stored record, or the birth of the deleted one that is being restored. */
  earlier: Row | undefined;
}

export async function stamp(collection: CollectionModel, input: Row, how: Stamping): Promise<Row> {
  const { counters, now, earlier } = how;
  const fields = generatedFields(collection);
  const record = fields.length > 0 ? { ...input } : input;
  for (const field of fields) {
    const kind = collection.generated.get(field) as string;
    const shape = shapeOfField(collection.schema, field) || undefined;
    const [given, stored] = [input[field], earlier?.[field]];
    // A record from before the rule was added gets no made-up birth, unless its schema asks for one.
    const isUnknown = earlier && kind.startsWith('created') && shape?.absent;
    const isTrusted = how.isTrusted && !(how.replaces && kind.startsWith('updated'));
    if (isTrusted && given !== undefined && !deepEqual(given, stored)) {
      if (kind === 'sequence') await counters.note(collection, field, given);
    } else if (!kind.startsWith('updated') && ((stored ?? undefined) !== undefined || isUnknown))
      record[field] = stored;
    else if (kind === 'sequence')
      record[field] = generate(collection, field, await counters.next(collection, field), '');
    else {
      const takesAnyName =
        shape?.type !== 'number' && !shape?.format && !collection.references.some((it) => it.field === field);
      record[field] = generate(collection, field, 0, how.user ?? (takesAnyName ? SERVER : undefined), now) ?? stored;
    }
  }
  return record;
}

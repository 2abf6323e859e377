// Finishes a mutation: its cascades, the model's rules, the user's scope and their attachments.
import type { Reference } from '../../../model/index';
import { shapeOfField, takesNull, withoutKeys } from '../../../model/internal';
import { type FileRef, filesIn } from '../../protocol/attachments';
import type { Row } from '../../protocol/messages';
import { needsLineage, readLineage } from '../access/lineage';
import { isInScope } from '../access/scope';
import { present } from '../access/view';
import { findInHistory } from '../audit/record-history';
import type { Collection } from '../collections';
import { forbidden, RefusedError } from '../errors';
import { missingFiles } from '../files';
import type { Ledger } from '../ledger';
import { assertIntegrity, findReferrers } from '../rules/integrity';
import { assertWithinQuota } from '../sizes';
import { validate } from '../vet';
import { Changeset, type Staged } from './changeset';
import { write } from './write';

/** Applies what `run` writes, whole or not at all. While files are `missing`, nothing is applied. */
export async function transact<T>(
  ledger: Ledger,
  run: (changeset: Changeset) => Promise<T>,
): Promise<{ result: T; missing: FileRef[] }> {
  const changeset = new Changeset(ledger);
  const uncount = ledger.counters.checkpoint();
  const result = await changeset.attempt(async () => {
    const made = await run(changeset);
    await followDeletions(changeset);
    await assertInScope(changeset);
    await assertIntegrity(changeset);
    assertWithinQuota(changeset);
    return made;
  });
  await ledger.dropDrafts();
  for (const step of changeset.steps)
    if (step.before && !step.valid && needsLineage(step.collection))
      step.lineage = await readLineage(ledger, step.collection, step.before);
  const missing = await findMissingFiles(changeset);
  if (missing.length === 0) changeset.commit();
  else uncount();
  return { result, missing };
}

async function followDeletions(changeset: Changeset): Promise<void> {
  const { space, steps } = changeset;
  for (let done = 0; done < steps.length; ) {
    const gone = new Map<Collection, Map<string, Staged>>();
    for (const step of steps.slice(done)) {
      const { collection, key } = step;
      if (!changeset.peek(collection, key)) gone.set(collection, (gone.get(collection) ?? new Map()).set(key, step));
    }
    done = steps.length;
    for (const [{ referrers }, deleted] of gone) {
      // Cascades first, so that nothing is unset in a record that goes.
      for (const reference of ['cascade', 'unset'].flatMap((way) =>
        referrers.filter(({ onDelete }) => onDelete === way),
      )) {
        const collection = space.collection(reference.from);
        for (const [key] of await findReferrers(changeset, reference, new Set(deleted.keys()))) {
          const record = changeset.peek(collection, key);
          if (!record) continue;
          const input = reference.onDelete === 'cascade' ? undefined : unset(collection, record, reference, deleted);
          const check = (given: Row): ReturnType<typeof validate> =>
            validate(space, collection, given, key, record).catch((error) => {
              if (!(error instanceof RefusedError)) throw error;
              const message = `A record of "${reference.from}" would not be valid without its "${reference.field}", so what that refers to cannot be deleted.`;
              throw new RefusedError('sync/referenced', message);
            });
          await write(changeset, { collection, key, input, check, depth: 0 });
        }
      }
    }
  }
}

function unset({ schema }: Collection, record: Row, reference: Reference, deleted: ReadonlyMap<string, unknown>): Row {
  const shape = shapeOfField(schema, reference.field);
  return withoutKeys(record, reference, (key) => deleted.has(key), shape && takesNull(shape.layers) ? null : undefined);
}

/** At the end, since a record's parent may come later in the mutation. A hook may bring a record into scope, or out of it. */
async function assertInScope(changeset: Changeset): Promise<void> {
  const { space, steps } = changeset;
  for (const step of steps) {
    const { collection, key, asked, valid } = step;
    if (!collection.scope || !asked || !valid || !changeset.peek(collection, key)) continue;
    if (await isInScope(space, collection, asked.record)) continue;
    if (valid === asked || !(await isInScope(space, collection, valid.record)))
      throw changeset.blame(step, forbidden(collection));
  }
}

async function findMissingFiles({ space, steps }: Changeset): Promise<FileRef[]> {
  const missing = new Map<string, FileRef>();
  for (const { collection, key, before, asked } of steps) {
    if (!asked || asked.files.size === 0) continue;
    // A file in a hidden field has been carried over by the server.
    const shown = filesIn(present(await space.view(collection), asked.record));
    for (const ref of await missingFiles(space, before, asked))
      if (shown.has(ref.id) && (await findInHistory(space, collection, key, ref.id))?.size !== ref.size)
        missing.set(ref.id, ref);
  }
  return [...missing.values()];
}

import { computed, effect, type FieldErrors, type ReadonlySignal, signal, untrack } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { diff } from '../protocol/changes';
import type { Row } from '../protocol/messages';
import type { Intent, Target } from './check';
import { type Entry, type LocalEdit, overlay } from './entries';
import { alreadySettled, type Writer } from './writer';

/** An edit that met someone else's. The server's record shows until it is resolved. */
export interface Conflict<T> {
  id: string;
  key: string;
  /** The fields in dispute, with dots between nested ones. Empty if this device deleted the record. */
  fields: string[];
  /** The record that the edit started from. */
  base: T | undefined;
  /** The record with this device's values, or `undefined` if this device deleted it. */
  local: T | undefined;
  /** The server's record, or `undefined` if it was deleted there. */
  remote: T | undefined;
}

export type Resolution<T> = 'local' | 'remote' | T;

/** How conflicts are settled. A function that returns nothing leaves the conflict to a person. */
export type Strategy<T> =
  'manual' | 'client-wins' | 'server-wins' | ((conflict: Conflict<T>) => Resolution<T> | undefined);

/** An edit that the server refused for good. */
export interface Rejected<T> {
  id: string;
  key: string;
  code: string;
  reason: string;
  /** The server's messages by field, in the shape that `form.setErrors` takes. */
  errors: FieldErrors;
  /** The record as the person wanted it, or `undefined` for a deletion. */
  record: T | undefined;
  /** Every edit that was refused with it: more than one for a transaction. */
  edits: { collection: string; key: string; before: unknown; after: unknown }[];
}

export interface Problems {
  conflicts: ReadonlySignal<Conflict<Row>[]>;
  rejected: ReadonlySignal<Rejected<Row>[]>;
  kindOf(key: string): 'conflict' | 'rejected' | undefined;
  resolve(conflict: { id: string }, resolution: Resolution<Row>): Promise<void>;
  retry(entry: { id: string; key: string }, patch?: Row): Promise<void>;
  discard(entry: { id: string }): Promise<void>;
}

/**
 * One store's conflicts and rejected edits, and the ways to settle them. Call it under the store's owner.
 * @param isOpen whether the records are in memory, at the store's version. Before that, a conflict's record would seem to be deleted.
 */
export function createProblems(
  target: Target,
  writer: Writer,
  targetOf: (collection: string) => Target,
  isOpen: () => boolean,
  strategy: Strategy<Row> = 'manual',
): Problems {
  const { collection } = target;
  const { problems } = writer.replica.memory;
  const own = computed(() =>
    (isOpen() ? problems() : []).flatMap((entry) => {
      const edits = entry.edits.filter((edit) => edit.collection === collection.name);
      return edits.length > 0 ? { entry, edit: edits.at(-1) as LocalEdit, keys: edits.map(({ key }) => key) } : [];
    }),
  );
  const kinds = computed(() => {
    const kindOf = ({ problem }: Entry): 'conflict' | 'rejected' => (problem === 'conflict' ? problem : 'rejected');
    return new Map(own().flatMap(({ entry, keys }) => keys.map((key) => [key, kindOf(entry)] as const)));
  });
  const conflicts = computed(
    () => own().flatMap(({ entry, edit }) => (entry.problem === 'conflict' ? toConflict(entry.id, edit) : [])),
    { equals: deepEqual },
  );
  /** Conflicts that the strategy could not settle. */
  const leftOver = signal<ReadonlySet<string>>(new Set());

  function toConflict(id: string, edit: LocalEdit): Conflict<Row> {
    const { key, before, after } = edit;
    collection.recordWatchers.follow(key);
    collection.statusWatchers.follow(key);
    const remote = collection.confirmed.get(key);
    const fields = after ? diff(before ?? {}, after).map(({ path }) => path.join('.')) : [];
    return { id, key, fields, base: before, local: overlay(remote, edit), remote };
  }

  async function settle(id: string, toIntents: (entry: Entry) => Intent[]): Promise<void> {
    target.assertWritable();
    const entry = problems.peek().find((each) => each.id === id);
    if (!entry) throw alreadySettled();
    return writer.write(toIntents(entry), { atomic: true, settles: id });
  }

  const resolve: Problems['resolve'] = ({ id }, resolution) =>
    settle(id, ({ edits }) => {
      const edit = edits[0] as LocalEdit;
      const derive = (current?: Row): Row | undefined =>
        resolution === 'local' ? overlay(current, edit) : (resolution as Row);
      return resolution === 'remote' ? [] : [{ target, key: edit.key, derive }];
    });

  async function resolveByStrategy(conflict: Conflict<Row>): Promise<void> {
    try {
      const choice =
        typeof strategy === 'function' ? strategy(conflict) : strategy === 'client-wins' ? 'local' : 'remote';
      if (choice) return await resolve(conflict, choice);
    } catch (error) {
      // Every tab with the store open tries, and one succeeds.
      if ((error as { code?: string }).code === 'offline/already-settled') return;
      console.error(error);
    }
    leftOver.update((ids) => new Set(ids).add(conflict.id));
  }

  if (strategy !== 'manual') {
    effect(() => {
      for (const conflict of conflicts()) {
        // Queued edits of the record go first: they may add to the conflict, and a resolution must come after them.
        collection.statusWatchers.follow(conflict.key);
        if (!collection.isPending(conflict.key) && !leftOver().has(conflict.id))
          untrack(() => void resolveByStrategy(conflict));
      }
    });
  }

  return {
    conflicts: strategy === 'manual' ? conflicts : computed(() => conflicts().filter(({ id }) => leftOver().has(id))),
    rejected: computed(() =>
      own().flatMap(({ entry: { id, problem, edits }, edit }) => {
        if (typeof problem !== 'object') return [];
        const { code, message: reason, errors = {} } = problem;
        const all = edits.map(({ collection, key, before, after }) => ({ collection, key, before, after }));
        return { id, key: edit.key, code, reason, errors, record: edit.after, edits: all };
      }),
    ),
    kindOf: (key) => kinds().get(key),
    resolve,
    retry: ({ id, key }, patch) =>
      settle(id, ({ edits }) =>
        edits.map((edit) => {
          const mend = edit.collection === collection.name && edit.key === key ? patch : undefined;
          const other = targetOf(edit.collection);
          // A record that never came to exist may be mended under another key.
          if (!edit.before && edit.after && mend?.[other.keyField] !== undefined)
            return { target: other, record: { ...edit.after, ...mend } };
          return {
            target: other,
            key: edit.key,
            derive: (current) => edit.after && { ...overlay(current, edit), ...mend },
          };
        }),
      ),
    discard: ({ id }) => settle(id, () => []),
  };
}

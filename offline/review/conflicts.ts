import { computed, effect, type ReadonlySignal, signal, untrack } from '../../runtime/index';
import { deepEqual, isPlainObject } from '../../runtime/internal';
import { copyOf } from '../device/check';
import { deepCopy } from '../device/copies';
import { followItems } from '../device/disputed-items';
import { withIncrements } from '../device/disputes';
import { changesNothing, type LocalEdit, overlay, type Sides, sumIncrements } from '../device/edits';
import { type DiscardReason, type Entry, idsOf, toDiscarded, toSources } from '../device/entries';
import { StorageError } from '../errors';
import { BY_STRATEGY, deriveId } from '../protocol/id-lists';
import type { Row } from '../protocol/messages';
import { type Choice, choose, displacedIn, disputesOf, ignoredIn, type Standoff } from './choice';
import { type Desk, fromItsBase } from './desk';

/** A field or an item that both sides changed. A side is `undefined` where it is absent. */
export interface Dispute {
  /** `path`, with dots. */
  field: string;
  /** An item goes by its `id`, or by its index in the conflict's `base`. */
  path: string[];
  base: unknown;
  local: unknown;
  remote: unknown;
}

/** An edit that met someone else's. The server's record shows until it is resolved. */
export interface Conflict<T> {
  id: string;
  key: string;
  /** The fields in dispute, as `address.zip` or `lines.l2.qty`. Empty if this device deleted the record. */
  fields: string[];
  disputes: Dispute[];
  /** The record that the edit started from. */
  base: T | undefined;
  /** The record with this device's latest values, or `undefined` if this device deleted it. */
  local: T | undefined;
  /** The server's record, or `undefined` if it was deleted there. */
  remote: T | undefined;
}

/** A side, the fields in which this device's values stand, or a record with the values for the disputed fields. */
export type Resolution<T> = 'local' | 'remote' | readonly string[] | T;

/** How conflicts are settled. A function that returns nothing leaves the conflict to a person. */
export type Strategy<T> =
  'manual' | 'client-wins' | 'server-wins' | ((conflict: Conflict<T>) => Resolution<T> | undefined);

export interface Conflicts {
  conflicts: ReadonlySignal<Conflict<Row>[]>;
  resolve(conflict: { id: string }, resolution: Choice): Promise<void>;
}

/** Gives the server's record as a conflict showed it. A function, so that it comes through a framework's proxies as it is. */
const SHOWN = /* @__PURE__ */ Symbol();

/** Call it under the store's owner. */
export function createConflicts(desk: Desk, strategy: Strategy<Row> | undefined, lastSynced: () => unknown): Conflicts {
  const { target } = desk;
  const { collection } = target;

  /** @param remote the server's record, in which the disputed items are to be found */
  function standoffOf(entry: Entry, remote: Row | undefined): Standoff & { base: Row | undefined } {
    const edit = followItems(entry.edits[0] as LocalEdit, entry.met, remote);
    const queued = (collection.queued.get(edit.key) ?? []).flatMap(({ edits }) => edits);
    const own = queued.filter(({ collection: name, key }) => name === collection.name && key === edit.key);
    const increments = sumIncrements(own);
    return {
      base: edit.before,
      edit: withIncrements(edit, increments),
      queued: { before: collection.confirmed.get(edit.key), after: collection.seen(edit.key), increments },
    };
  }

  const stored = computed(
    () =>
      desk.problems().flatMap((entry): Conflict<Row> | [] => {
        if (entry.problem !== 'conflict') return [];
        const { key } = entry.edits[0] as LocalEdit;
        collection.recordWatchers.follow(key);
        collection.statusWatchers.follow(key);
        const standoff = standoffOf(entry, collection.confirmed.get(key));
        const disputes = disputesOf(standoff).map(({ path, base, local, remote }) => {
          return { field: path.join('.'), path, base, local, remote };
        });
        const fields = disputes.map(({ field }) => field);
        return {
          id: entry.id,
          key,
          fields,
          disputes,
          base: standoff.base,
          local: choose(standoff, 'local'),
          remote: standoff.queued.before,
        };
      }),
    { equals: deepEqual },
  );
  /** A conflict stays the same object until it changes. */
  let handedOut = new Map<string, [original: Conflict<Row>, copy: Conflict<Row>]>();
  const all = computed(() => {
    const earlier = handedOut;
    handedOut = new Map();
    return stored().map((conflict) => {
      const [original, known] = earlier.get(conflict.id) ?? [];
      const copy =
        known && deepEqual(original, conflict)
          ? known
          : Object.defineProperty(deepCopy(conflict), SHOWN, { value: () => conflict.remote });
      handedOut.set(conflict.id, [conflict, copy]);
      return copy;
    });
  });

  function resolve(
    conflict: { id: string; [SHOWN]?: () => Row | undefined },
    given: Choice,
    byStrategy = false,
  ): Promise<void> {
    return desk.settle(conflict.id, (entry) => {
      const [ids, choice] = [idsOf(entry), copyOf(given) as Choice];
      const edit = entry.edits[0] as LocalEdit;
      // Laid over what was shown, a choice conflicts with whatever the server has changed since.
      const remote = conflict[SHOWN] ? conflict[SHOWN]() : collection.confirmed.get(edit.key);
      const now = standoffOf(entry, remote);
      const current = changesNothing(now.queued) ? remote : overlay(remote, now.queued);
      const standoff = { edit: now.edit, queued: { ...now.queued, before: remote, after: current } };
      const chosen = choose(standoff, choice);
      const giveUp = (reason: DiscardReason, sides: Sides, sources?: string[]): Entry[] => {
        const { before, after } = sides;
        // An update that would make its record again has the whole number in it, and adds nothing to another's.
        const increments = before || !edit.before ? edit.increments : undefined;
        return changesNothing(sides) ? [] : [toDiscarded(reason, [{ ...edit, before, after, increments }], sources)];
      };
      const reason = byStrategy ? 'overruled' : 'resolved';
      return {
        intents: [fromItsBase(target, edit.key, { before: current, after: chosen, increments: edit.increments })],
        // Every device that holds the conflict, as from a rescue file, then makes one and the same mutation.
        details: { sources: toSources(ids), ...(byStrategy && { id: deriveId(BY_STRATEGY, ids) }) },
        discarded: [
          ...giveUp('superseded', displacedIn(standoff)),
          ...giveUp(reason, { before: chosen, after: choose(standoff, 'local') }, ids),
          ...(byStrategy ? giveUp(reason, { before: chosen, after: choose(standoff, 'remote') }) : []),
          ...(isPlainObject(choice) ? giveUp(reason, ignoredIn(standoff, choice, chosen)) : []),
        ],
      };
    });
  }

  const manual = { conflicts: all, resolve: (conflict: { id: string }, choice: Choice) => resolve(conflict, choice) };
  if (!strategy || strategy === 'manual') return manual;

  /** Conflicts that the strategy could not settle. */
  const leftOver = signal<ReadonlySet<string>>(new Set());

  /** Those of them whose resolution could not be stored. They are tried again after each sync. */
  const unstored = new Set<string>();
  effect(() => {
    lastSynced();
    if (unstored.size > 0)
      untrack(() => leftOver.update((ids) => new Set([...ids].filter((id) => !unstored.delete(id)))));
  });

  async function resolveByStrategy(conflict: Conflict<Row>): Promise<void> {
    try {
      const choice =
        typeof strategy === 'function' ? strategy(conflict) : strategy === 'client-wins' ? 'local' : 'remote';
      if (choice) return await resolve(conflict, choice, true);
    } catch (error) {
      // Every tab with the store open tries, and one succeeds.
      if ((error as { code?: string }).code === 'offline/already-settled') return;
      if (error instanceof StorageError) unstored.add(conflict.id);
      console.error(error);
    }
    leftOver.update((ids) => new Set(ids).add(conflict.id));
  }

  effect(() => {
    for (const conflict of all()) {
      // Queued edits of the record go first, since they may add to the conflict. One that waits may never go.
      collection.statusWatchers.follow(conflict.key);
      const queued = collection.queued.get(conflict.key);
      const isStuck = queued?.every(({ waits }) => waits) || queued?.[0]?.waits?.code === 'offline/outdated-server';
      const isDue = !collection.isPending(conflict.key) || isStuck;
      if (isDue && !leftOver().has(conflict.id)) untrack(() => void resolveByStrategy(conflict));
    }
  });
  return { ...manual, conflicts: computed(() => all().filter(({ id }) => leftOver().has(id))) };
}

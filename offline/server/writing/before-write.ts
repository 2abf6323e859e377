// Runs a collection's `beforeWrite`, with a `collection` that writes in the same transaction.
import { isMove, mergeValues } from '../../../model/internal';
import { HaversackError } from '../../../runtime/index';
import { deepEqual, isPlainObject } from '../../../runtime/internal';
import { snapshot } from '../../protocol/attachments';
import type { Row } from '../../protocol/messages';
import { openCollection, type Runner } from '../records';
import { Space } from '../space';
import type { Changeset } from './changeset';
import type { Write, Written } from './write';

/** How deeply hooks may set each other off. */
const MAX_DEPTH = 32;

/** Gives the record to store in place of `wanted`. */
export async function runBeforeWrite(
  changeset: Changeset,
  order: Write,
  [before, wanted]: [before?: Row, wanted?: Row],
  write: (changeset: Changeset, order: Write) => Promise<Written>,
): Promise<Row | undefined> {
  const { space } = changeset;
  const { collection, key, depth = 0 } = order;
  if (depth >= MAX_DEPTH) throw misused(order, 'keeps setting itself off. To change its own record, return it');
  let turn: Promise<unknown> = Promise.resolve();
  let isOver = false;
  // The hook's calls take turns, or two that it starts together could both add to the same stock.
  const run: Runner = (work) => {
    if (isOver) return Promise.reject(misused(order, 'has ended, and so has its transaction'));
    const result = turn.then(() =>
      changeset.attempt(() => work(changeset, (next) => write(changeset, { ...next, depth: depth + 1 }))),
    );
    turn = result.catch(() => {});
    return result;
  };
  const open = (): Space => new Space(space.backend, space.name);
  const after = wanted && snapshot(wanted);
  let returned: unknown;
  try {
    returned = await collection.beforeWrite?.({
      before: before && snapshot(before),
      after,
      session: space.session,
      space: space.name,
      collection: (name) => openCollection(open, name, run),
    });
  } finally {
    isOver = true;
    await turn;
  }
  const result = after && (isPlainObject(returned) ? returned : after);
  const meanwhile = changeset.peek(collection, key);
  return result && meanwhile !== before ? withNestedWrites(order, before, result, meanwhile) : result;
}

/** The hook may have written this very record, also by way of other hooks, as when a new line adds to its order's total. */
function withNestedWrites(order: Write, before: Row | undefined, after: Row, meanwhile: Row | undefined): Row {
  return mergeValues(before, after, meanwhile, (leaf) => {
    if (isMove(leaf) || deepEqual(leaf.remote, leaf.base) || deepEqual(leaf.remote, leaf.local)) return leaf.local;
    const what = leaf.path.length > 0 ? `"${leaf.path.join('.')}" of "${order.key}"` : `"${order.key}"`;
    throw misused(order, `led to a write of ${what}, which its own write changes too. Return the value instead`);
  }) as Row;
}

function misused({ collection }: Write, problem: string): HaversackError {
  return new HaversackError('sync/nested-write', `beforeWrite of "${collection.name}" ${problem}.`);
}

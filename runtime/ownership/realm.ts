import { type Context, inject, provide } from './context';
import { createScope, getOwner, type Owner, runWithOwner } from './owner';

interface Realm {
  owner: Owner | undefined;
  values: Map<unknown, unknown>;
}

const RealmContext: Context<Realm> = { fallback: [{ owner: undefined, values: new Map() }] };

/**
 * Runs `fn` in a realm: a subtree with its own copy of everything that is otherwise one per page, such as stores and
 * caches. The copies end with the realm.
 */
export function createRealm<T>(fn: (dispose: () => void) => T): T {
  return createScope((dispose) => {
    provide(RealmContext, { owner: getOwner(), values: new Map() });
    return fn(dispose);
  });
}

/** The current realm's result of `create`. It is made on first use, under the realm, so it outlives the caller. */
export function perRealm<T>(create: () => T): T {
  const { owner, values } = inject(RealmContext);
  if (!values.has(create)) values.set(create, runWithOwner(owner, create));
  return values.get(create) as T;
}

/** The owner at the top of the current realm. The page's own realm has none. */
export function realmOwner(): Owner | undefined {
  return inject(RealmContext).owner;
}

/** Makes the current owner, wherever it stands in the tree, part of the realm that `member` is in. */
export function joinRealm(member: Owner | undefined): void {
  provide(
    RealmContext,
    runWithOwner(member, () => inject(RealmContext)),
  );
}

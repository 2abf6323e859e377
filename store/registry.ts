import { batch, getOwner, type Owner } from '../runtime/index';
import { perRealm } from '../runtime/internal';

interface Registry {
  /** Owns the stores, so that each outlives the component that first used it. */
  readonly owner: Owner | undefined;
  readonly stores: Map<string, { $dispose(): void }>;
}

function createRegistry(): Registry {
  return { owner: getOwner(), stores: new Map() };
}

export function currentRegistry(): Registry {
  return perRealm(createRegistry);
}

/** Disposes every store, so that the next use of each starts afresh. What they have persisted stays. */
export function clearStores(): void {
  batch(() => {
    for (const store of [...currentRegistry().stores.values()]) store.$dispose();
  });
}

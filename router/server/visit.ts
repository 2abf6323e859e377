import type { AsyncLocalStorage } from 'node:async_hooks';
import { getOwner, type Owner, provide, runWithOwner } from '../../runtime/index';
import { provideOnDemand, setAmbientOwnerSource } from '../../runtime/internal';
import { createMemoryHistory } from '../history';
import { type Host, HostContext } from '../pages/host';
import type { RequestContext } from '../pages/types';
import { withHistory } from '../query/with-history';
import type { AppOptions } from './options';

/** One request's own world: its stores, resources, capabilities and URL state. */
export interface Visit {
  readonly url: URL;
  readonly request: Request;
  /** For the response. */
  readonly headers: Headers;
  /** Whether anything that it ran has looked at who is asking. */
  isPersonal: boolean;
}

let storage: AsyncLocalStorage<{ owner?: Owner }> | undefined;

/** Fetched and not imported, so that a file which the browser loads too can take `defineFormAction` from this entry. */
export function asyncContexts(): typeof AsyncLocalStorage {
  return process.getBuiltinModule('node:async_hooks').AsyncLocalStorage;
}

export function createVisit(request: Request, url: URL): Visit {
  return { request, url, headers: new Headers(), isPersonal: false };
}

export function contextOf(visit: Visit, onUse?: () => void): RequestContext {
  const use = (): Visit => {
    visit.isPersonal = true;
    onUse?.();
    return visit;
  };
  return {
    get request() {
      return use().request;
    },
    get headers() {
      return use().headers;
    },
  };
}

/** Runs `work` in the visit's world, also past each `await`, and then ends all that it made. */
export function runVisit<T>(visit: Visit, options: AppOptions, load: Host['load'], work: () => Promise<T>): Promise<T> {
  if (!storage) {
    storage = new (asyncContexts())();
    setAmbientOwnerSource(() => storage?.getStore()?.owner);
  }
  const slot: { owner?: Owner } = {};
  const start = (dispose: () => void): Promise<T> => {
    slot.owner = getOwner();
    provide(HostContext, { load, functions: options.functions ?? {} });
    for (const [capability, create] of options.caps ?? []) {
      if (!capability.clientOnly) provideOnDemand(slot.owner as Owner, capability, () => create(contextOf(visit)));
    }
    return work().finally(dispose);
  };
  return storage.run(slot, () =>
    runWithOwner(undefined, () => withHistory(createMemoryHistory(visit.url.href), start)),
  );
}

import { createRoot } from '../runtime/index';
import { createResource, whenFalse } from './resource';
import type { Fetcher, ResourceOptions } from './resource-types';

/**
 * Loads a key ahead of its use, unless it is fresh or loading. Resolves when it is there, and never rejects. A resource
 * that comes to the key meanwhile shares the request.
 * @example <a onPointerEnter={() => prefetch(loadAirport, { key: ['airport', code], staleTime: 10_000 })} />
 */
export function prefetch<T, const K>(
  fetcher: Fetcher<T, K>,
  options: { key: K } & Pick<ResourceOptions<T, K>, 'staleTime'>,
): Promise<void> {
  return createRoot((dispose) => whenFalse(createResource(fetcher, options).loading).then(dispose));
}

import type { TaskState } from './task';

/**
 * What is known of a resource's value. `state` and `status` are two spellings; either narrows the type. `error` is
 * what was thrown, which by convention is an `Error`.
 */
export type ResourceStatus<T> =
  | { readonly state: 'loading'; readonly status: 'pending' }
  | { readonly state: 'ready'; readonly status: 'ready'; readonly value: T }
  | { readonly state: 'error'; readonly status: 'error'; readonly error: Error };

export function toStatus<T>({ result, failure }: TaskState<T>): ResourceStatus<T> {
  if (failure) return { state: 'error', status: 'error', error: failure.error as Error };
  return result ? { state: 'ready', status: 'ready', value: result.value } : { state: 'loading', status: 'pending' };
}

export function isSameStatus<T>(a: ResourceStatus<T>, b: ResourceStatus<T>): boolean {
  return a.state === b.state && Object.is(contentOf(a), contentOf(b));
}

function contentOf(status: ResourceStatus<unknown>): unknown {
  if (status.state === 'ready') return status.value;
  return status.state === 'error' ? status.error : undefined;
}

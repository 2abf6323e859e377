// The app's code runs with a space locked, so a hook that never answers would stop everyone's writes.
import { isThenable } from '../../runtime/internal';
import type { Collection } from './collections';
import type { Limits } from './options';

/** Gives what `pending` does, or fails as a hook that throws. */
export function inTime<T>(pending: T | PromiseLike<T>, what: string, { hookMs }: Limits): T | Promise<T> {
  if (!isThenable(pending)) return pending as T;
  return new Promise<T>((resolve, reject) => {
    const late = (): void => reject(new Error(`${what} has not answered in ${hookMs} ms. See limits.hookMs.`));
    const timer = setTimeout(late, hookMs);
    void Promise.resolve(pending as PromiseLike<T>)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

export function withDeadlines(collection: Collection, limits: Limits): Collection {
  const limited = <Hook extends ((...args: never[]) => unknown) | undefined>(name: string, hook: Hook): Hook =>
    (hook && ((...args) => inTime(hook.apply(collection, args), `${name} of "${collection.name}"`, limits))) as Hook;
  const { scope, canRead, canWrite, beforeWrite, fields } = collection;
  const guards = Object.entries(fields ?? {}).map(([field, rules]) => [
    field,
    { canRead: limited('canRead', rules?.canRead), canWrite: limited('canWrite', rules?.canWrite) },
  ]);
  return {
    ...collection,
    scope: limited('scope', scope),
    canRead: limited('canRead', canRead),
    canWrite: limited('canWrite', canWrite),
    beforeWrite: limited('beforeWrite', beforeWrite),
    fields: fields && Object.fromEntries(guards),
  };
}

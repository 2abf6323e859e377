import { batch } from '../../runtime/index';
import { currentUrlState } from './url-state';

/** The first text of every parameter, including edits that the URL does not show yet. It is not live. */
export function getQueryParams(): Record<string, string> {
  const query = currentUrlState().sync();
  return Object.fromEntries([...query.keys()].map((key) => [key, query.get(key) as string]));
}

/** Removes every parameter from the URL, which returns each signal to its default. The hash stays. */
export function clearQueryState(): void {
  const { sync, edit } = currentUrlState();
  batch(() => {
    for (const key of sync().keys()) edit(key, [], {});
  });
}

/** Parts the existing signals for `key` from the URL. They go on as plain signals, and the URL stays as it is. */
export function removeQueryState(key: string): void {
  const { params, edits } = currentUrlState();
  params.delete(key);
  edits.delete(key);
}

import { getOwn, isPlainObject, setOwn } from '../runtime/internal';

export type Fields = Record<string, unknown>;
export type Path = string[];

/** The paths of the nested defaults that `state` has dropped. Stored with it, they tell a deleted key from a new one. */
export function findRemoved(defaults: Fields, state: Fields, path: Path = []): Path[] {
  return Object.entries(defaults).flatMap(([key, fallback]) => {
    const value = getOwn(state, key);
    if (value === undefined) return path.length > 0 && fallback !== undefined ? [[...path, key]] : [];
    return isPlainObject(fallback) && isPlainObject(value) ? findRemoved(fallback, value, [...path, key]) : [];
  });
}

/** Gives `state` the defaults that it lacks, through plain objects at any depth, except those it removed. */
export function fillDefaults(defaults: Fields, state: Fields, removed: Path[]): Fields {
  const filled = { ...state };
  for (const [key, fallback] of Object.entries(defaults)) {
    const value = getOwn(state, key);
    const below = removed.filter((path) => path[0] === key).map((path) => path.slice(1));
    if (isPlainObject(fallback) && isPlainObject(value)) setOwn(filled, key, fillDefaults(fallback, value, below));
    else if (!Object.hasOwn(state, key) && below.every((path) => path.length > 0)) setOwn(filled, key, fallback);
  }
  return filled;
}

import { HaversackError } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import { defineQuery, type Query } from './define-query';
import { readAs } from './spelling';

interface Kinds {
  string: string;
  number: number;
  boolean: boolean;
  'string[]': string[];
  'number[]': number[];
}

type ValueOfKind<K> = K extends keyof Kinds
  ? Kinds[K]
  : K extends `${infer Base}?`
    ? ValueOfKind<Base> | undefined
    : never;

const SAMPLES: Kinds = { string: '', number: 0, boolean: false, 'string[]': [''], 'number[]': [0] };

/**
 * A short way to write a query's definitions. What is absent or cannot be read is `undefined` if its kind ends in `?`,
 * and otherwise `''`, 0, `false` or an empty list.
 * @example shape({ page: 'number', tag: 'string?' })
 */
export function shape<const S extends Record<string, keyof Kinds | `${keyof Kinds}?`>>(
  kinds: S,
): Query<{ -readonly [K in keyof S]: ValueOfKind<S[K]> }> {
  const definitions = Object.entries(kinds).map(([key, kind]) => {
    const sample = getOwn(SAMPLES as unknown as Record<string, unknown>, kind.replace(/\?$/, ''));
    if (sample === undefined) throw new HaversackError('router/no-codec', `"${key}" has the unknown kind "${kind}".`);
    const fallback = kind.endsWith('?') ? undefined : Array.isArray(sample) ? [] : sample;
    const deserialize = (text: string): unknown => readAs(sample, [text]);
    // A list of texts is read as such anyway, and so also from repeated keys.
    return [key, kind === 'string[]' ? { default: fallback } : { default: fallback, deserialize }];
  });
  return defineQuery(Object.fromEntries(definitions)) as never;
}

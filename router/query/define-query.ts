import { getOwn } from '../../runtime/internal';
import { createCodec } from './codec';
import type { QueryDefinitions, QueryValues } from './query-states';
import { withParam } from './search';

/** Reads typed values from a link. */
export interface QueryParser<Values> {
  /** Takes a link, a query such as `?page=2`, a URL or its parameters. It never throws. */
  parse(source: string | URL | URLSearchParams): Values;
}

export interface Query<Values> extends QueryParser<Values> {
  /** Writes the given values into `base`, whose path, hash and other parameters stay. */
  serialize(values: Partial<Values>, base?: string): string;
}

function splitLink(link: string): [path: string, search: string, hash: string] {
  const [, path = '', search = '', hash = ''] = /^([^?#]*)([^#]*)(.*)$/s.exec(link) ?? [];
  return [path, search, hash];
}

/**
 * Builds and reads links, with no page or history. It takes the same definitions as `useQueryStates`.
 * @example defineQuery({ page: { default: 1 } }).serialize({ page: 2 }, '/airports'); // '/airports?page=2'
 */
export function defineQuery<T>(definitions: QueryDefinitions<T>): Query<QueryValues<T>> {
  const parameters = Object.entries<{ default: unknown; aliases?: readonly string[] }>(definitions).map(
    ([key, options]) => ({
      key,
      aliases: options.aliases ?? [],
      ...createCodec(key, options.default, options),
    }),
  );
  return {
    parse(source) {
      const text = String(source);
      const isBare = source instanceof URLSearchParams || /^[^?/]*=/.test(text);
      const query = new URLSearchParams(isBare ? text.replace(/#.*/s, '') : splitLink(text)[1]);
      const textsOf = (names: string[]): string[] =>
        query.getAll(names.find((name) => query.has(name)) ?? (names[0] as string));
      return Object.fromEntries(
        parameters.map(({ key, aliases, parse }) => [key, parse(textsOf([key, ...aliases]))]),
      ) as QueryValues<T>;
    },
    serialize(values, base = '') {
      let [path, search, hash] = splitLink(base);
      for (const { key, aliases, format } of parameters) {
        if (!Object.hasOwn(values, key)) continue;
        for (const alias of aliases) search = withParam(search, alias, []);
        search = withParam(search, key, format(getOwn(values as Record<string, unknown>, key)));
      }
      return path + search + hash;
    },
  };
}

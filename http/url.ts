import { HaversackError } from '../runtime/index';

type Param = string | number | bigint | boolean | Date | null | undefined;

/** Query parameters. An array repeats its key, a date is sent as ISO text, `null` and `undefined` are left out. */
export type Params = URLSearchParams | Readonly<Record<string, Param | readonly Param[]>>;

/** Parses a URL, relative to the page if there is one. */
export function parseUrl(text: string): URL {
  try {
    return new URL(text, globalThis.location?.href);
  } catch (cause) {
    throw new HaversackError(
      'http/invalid-url',
      `"${text}" is not a full URL. Give the client an absolute "baseUrl".`,
      {
        cause,
      },
    );
  }
}

/** Puts `path` under `baseUrl` with one slash between them, unless it is a full URL, and appends `params`. */
export function buildUrl(baseUrl: string | undefined, path: string, params: Params = {}): URL {
  const url = baseUrl && !/^https?:\/\//i.test(path) ? join(parseUrl(baseUrl), path) : parseUrl(path);
  for (const [key, value] of params instanceof URLSearchParams ? params : Object.entries(params)) {
    for (const item of [value].flat()) {
      if (item != null) url.searchParams.append(key, item instanceof Date ? item.toISOString() : String(item));
    }
  }
  return url;
}

function join(base: URL, path: string): URL {
  const stem = base.href.replace(/[?#].*/, '');
  const url = new URL(/^[^?#]/.test(path) ? `${stem.replace(/\/+$/, '')}/${path.replace(/^\/+/, '')}` : stem + path);
  for (const [key, value] of base.searchParams) url.searchParams.append(key, value);
  return url;
}

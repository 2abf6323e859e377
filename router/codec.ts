import { HaversackError } from '../runtime/index';

/** How a value is spelled in a link, before URL escaping. A parameter has one text for each time its key appears. */
export interface Codec<T> {
  /** Gives the default for texts that cannot be read. */
  parse(texts: readonly string[]): T;
  /** Gives no texts for a value that has no spelling. */
  format(value: T): string[];
}

export interface CodecOptions<T> {
  /** Turns a value into text, which is then escaped for the URL. */
  serialize?: (value: T) => string;
  /** Turns text into a value. A throw, `undefined`, `NaN` or an invalid date gives the default. */
  deserialize?: (text: string) => T | undefined;
}

/** Makes the codec for values like `fallback`. It is pure, and so serves for any address. */
export function createCodec<T>(key: string, fallback: T, { serialize, deserialize }: CodecOptions<T>): Codec<T> {
  const isList = Array.isArray(fallback);
  const sample: unknown = isList ? fallback[0] : fallback;
  if (sample && typeof sample === 'object' && !(serialize && deserialize)) {
    throw new HaversackError('router/no-codec', `"${key}" holds an object. Give it "serialize" and "deserialize".`);
  }
  const read = (texts: readonly string[]): unknown => {
    if (deserialize) return deserialize(texts[0] as string);
    if (!isList) return parseLike(sample, texts[0] as string);
    const items = texts.flatMap(splitList).map((text) => parseLike(sample, text));
    return items.every(isUsable) ? items : undefined;
  };
  return {
    parse(texts) {
      try {
        const value = texts.length > 0 ? read(texts) : undefined;
        return isUsable(value) ? (value as T) : fallback;
      } catch {
        return fallback;
      }
    },
    format(value) {
      if (!isUsable(value) || (value === null && (fallback === null || !serialize))) return [];
      return [serialize ? serialize(value) : isList ? joinList(value as unknown[]) : String(value)];
    },
  };
}

function isUsable(value: unknown): boolean {
  return typeof value === 'number' || value instanceof Date ? !Number.isNaN(+value) : value !== undefined;
}

function parseLike(sample: unknown, text: string): unknown {
  if (typeof sample === 'number') return text.trim() && Number.isFinite(+text) ? +text : undefined;
  if (typeof sample === 'bigint') return text.trim() ? BigInt(text) : undefined;
  if (typeof sample !== 'boolean') return text;
  // A bare `?debug` is a flag that is on.
  return /^(true|1|)$/i.test(text) || (/^(false|0)$/i.test(text) ? false : undefined);
}

/**
 * Items are escaped apart from the URL, so a list survives other code that rewrites `,` as `%2C`. A last item that
 * is empty gains a comma, which tells `['']` from `[]`.
 */
function joinList(items: unknown[]): string {
  return items.map((item) => String(item).replace(/[%,]/g, encodeURIComponent)) + (items.at(-1) === '' ? ',' : '');
}

function splitList(text: string): string[] {
  const items = text.split(',').map((item) => item.replace(/%2[5C]/g, decodeURIComponent));
  return items.at(-1) ? items : items.slice(0, -1);
}

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { HaversackError } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { isUsable, readAs, readingsOf, spell } from './spelling';

/** How a value is spelled in a link, before URL escaping. A parameter has one text for each time its key appears. */
export interface Codec<T> {
  /** Gives the default for texts that cannot be read. */
  parse(texts: readonly string[]): T;
  /** Gives no texts for a value that is left out of a link. */
  format(value: T): string[];
}

export interface CodecOptions<T> {
  /** Says which values the parameter may have, and so how to read it. It must not be async. */
  schema?: StandardSchemaV1<unknown, T>;
  /** Earlier names of the key. They are read where it is absent, and removed by a write. */
  aliases?: readonly string[];
  /** Whether the default value is left out of the URL. On by default. */
  removeDefault?: boolean;
  /** Turns a value into text, which is then escaped for the URL. */
  serialize?: (value: T) => string;
  /** Turns text into a value. A throw, `undefined`, `NaN` or an invalid date gives the default. */
  deserialize?: (text: string) => T | undefined;
}

/** Makes the codec for values like `fallback`. It is pure, and so serves for any address. */
export function createCodec<T>(key: string, fallback: T, options: CodecOptions<T>): Codec<T> {
  const { schema, serialize = spell, deserialize } = options;
  const sample: unknown = Array.isArray(fallback) ? fallback[0] : fallback;
  if (sample && typeof sample === 'object' && !(sample instanceof Date || schema || deserialize)) {
    throw new HaversackError('router/no-codec', `"${key}" holds an object. Give it a schema.`);
  }
  const check = (value: unknown): unknown[] => {
    const result = schema ? schema['~standard'].validate(value) : { value };
    return 'value' in result && !('issues' in result && result.issues) && isUsable(result.value) ? [result.value] : [];
  };
  const read = (texts: readonly string[]): unknown[] => {
    const first = deserialize ? deserialize(texts[0] as string) : readAs(fallback, texts);
    // A schema does not tell its type, so it is offered each reading. One that spells the same again goes first.
    const accepted = [first, ...(schema && !deserialize ? readingsOf(texts) : [])].filter(isUsable).flatMap(check);
    return [...accepted.filter((value) => spell(value) === texts.join()), ...accepted];
  };
  const write = (value: T): string[] =>
    isUsable(value) && !(value === null && (fallback === null || !(schema || options.serialize)))
      ? [serialize(value)]
      : [];
  return {
    parse(texts) {
      try {
        const [value = fallback] = texts.length > 0 ? read(texts) : [];
        return value as T;
      } catch {
        return fallback;
      }
    },
    format: (value) =>
      options.removeDefault !== false && deepEqual(write(value), write(fallback)) ? [] : write(value),
  };
}

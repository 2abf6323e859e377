import type { Json } from '../../runtime/internal';

// PostgreSQL refuses U+0000 and unpaired surrogates, which people can paste. Each is stored as U+F8FF followed by its
// four hexadecimal digits, and so is U+F8FF itself.

export function toJsonb(json: unknown): string {
  return JSON.stringify(json).replace(/\\\\|\\u(0000|d[89a-f]..)|\uf8ff/g, (match, digits = 'f8ff') =>
    match === '\\\\' ? match : `\uf8ff${digits}`,
  );
}

export function fromJsonb(text: string): Json {
  return JSON.parse(text.replace(/\uf8ff([0-9a-f]{4})/g, '\\u$1'));
}

/** Text as it stands inside stored JSON, for comparing with it. */
export function toStoredText(text: string): string {
  return JSON.parse(toJsonb(text));
}

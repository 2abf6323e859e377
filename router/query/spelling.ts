const ISO_DATE = /^\d{4}-\d\d-\d\d(T[\d:.]+Z)?$/;

export function isUsable(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isUsable);
  return typeof value === 'number' || value instanceof Date ? !Number.isNaN(+value) : value !== undefined;
}

function isNested(value: unknown): boolean {
  return typeof value === 'object' && !(value instanceof Date);
}

/**
 * A list is joined by commas, and anything deeper is JSON. Items are escaped apart from the URL, so a list survives
 * other code that rewrites `,` as `%2C`. A last item that is empty gains a comma, which tells `['']` from `[]`.
 */
export function spell(value: unknown): string {
  if (value instanceof Date) return value.toJSON().replace('T00:00:00.000Z', '');
  if (!Array.isArray(value) || value.some(isNested)) return isNested(value) ? JSON.stringify(value) : String(value);
  return value.map((item) => spell(item).replace(/[%,]/g, encodeURIComponent)) + (value.at(-1) === '' ? ',' : '');
}

/** Reads a parameter's texts as the same type as `sample`, which for an empty list or `null` is text. */
export function readAs(sample: unknown, texts: readonly string[]): unknown {
  const text = texts[0] as string;
  if (Array.isArray(sample)) return texts.flatMap(splitList).map((item) => readAs(sample[0], [item]));
  if (sample instanceof Date) return toDate(text);
  if (typeof sample === 'number') return text.trim() && Number.isFinite(+text) ? +text : undefined;
  if (typeof sample === 'bigint') return /^-?\d+$/.test(text) ? BigInt(text) : undefined;
  if (typeof sample !== 'boolean') return text;
  // A bare `?debug` is a flag that is on.
  return /^(true|1|)$/i.test(text) || (/^(false|0)$/i.test(text) ? false : undefined);
}

/** All that a parameter's texts could stand for. */
export function readingsOf(texts: readonly string[]): unknown[] {
  const samples = [0, false, new Date(0), ''];
  const readings = [...samples, ...samples.map((sample) => [sample])].map((sample) => readAs(sample, texts));
  try {
    const text = texts[0] as string;
    return [...readings, JSON.parse(text), JSON.parse(text, (_key, value) => toDate(value) ?? value)];
  } catch {
    return readings;
  }
}

function toDate(text: unknown): Date | undefined {
  const date = new Date(text as string);
  // Date would take 30 February for 2 March.
  return typeof text === 'string' && ISO_DATE.test(text) && date.toJSON()?.startsWith(text.slice(0, 10))
    ? date
    : undefined;
}

function splitList(text: string): string[] {
  const items = text.split(',').map((item) => item.replace(/%2[5C]/g, decodeURIComponent));
  return items.at(-1) ? items : items.slice(0, -1);
}

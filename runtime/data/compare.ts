let collator: Intl.Collator | undefined;

/** Whether a value has nothing to sort by. Such values go last, whichever way a list is sorted. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '' || Number.isNaN(value);
}

/** Orders values as people expect: numbers, dates and booleans by size, then text by the locale, with "9" before "10". */
export function compareValues(a: unknown, b: unknown): number {
  if (a === b) return 0;
  const [aIsText, bIsText] = [!hasSize(a), !hasSize(b)];
  if (aIsText !== bIsText) return aIsText ? 1 : -1;
  if (!aIsText) return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
  collator ??= new Intl.Collator(undefined, { numeric: true });
  return collator.compare(String(a), String(b));
}

function hasSize(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint' || value instanceof Date;
}

// A tab numbers its mutations `prefix:1`, `prefix:2` and so on, so that thousands can be listed as `prefix:1,2`.

/** The most ids that a mutation lists as folded into it, and as settled by it. */
export const MAX_LISTED_IDS = 5000;

const NUMBERED = /^(\w{1,64}):([\d,]+)$/;

export function packIds(ids: readonly string[]): string[] {
  const numbers = new Map<string, string[]>();
  const others: string[] = [];
  for (const id of ids) {
    const [, prefix, number] = NUMBERED.exec(id) ?? [];
    if (!prefix || !number) others.push(id);
    else if (!numbers.get(prefix)?.push(number)) numbers.set(prefix, [number]);
  }
  return others.concat([...numbers].map(([prefix, list]) => `${prefix}:${list}`));
}

export function unpackIds(packed: readonly string[] = []): string[] {
  return packed.flatMap((text) => {
    const [, prefix, numbers] = NUMBERED.exec(text) ?? [];
    return numbers ? numbers.split(',').map((number) => `${prefix}:${number}`) : text;
  });
}

/** The kind of the derived id of a strategy's resolution. */
export const BY_STRATEGY = 'resolve';

/** The id of a mutation that follows from others without anyone's choice. Every device that holds those gives the same. */
export function deriveId(kind: string, sources: readonly string[]): string {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  const text = String(sources.toSorted());
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul((high ^ low) + (high >>> 15), 0x85ebca6b);
  }
  return [kind, text.slice(0, 16).replace(/\W/g, ''), (low >>> 0).toString(36), (high >>> 0).toString(36)].join('-');
}

import type { CachedPage, PageCache } from './page-cache';

export interface MemoryPageCacheOptions {
  /** 1,000 by default. */
  maxPages?: number;
  /** Of all pages together. 32 million by default. */
  maxCharacters?: number;
}

interface Slot {
  path: string;
  page?: CachedPage;
  ticket?: string;
  claimedUntil?: number;
}

/** Keeps pages in this process. Past a limit, those that were asked for longest ago go. */
export function createMemoryPageCache({
  maxPages = 1000,
  maxCharacters = 32e6,
}: MemoryPageCacheOptions = {}): PageCache {
  /** Oldest first. */
  const slots = new Map<string, Slot>();
  let [pages, characters, tickets] = [0, 0, 0];

  function count({ page }: Slot, sign: number): void {
    if (!page) return;
    pages += sign;
    characters += sign * (page.title.length + page.body.length + page.data.length);
  }

  function take(key: string): Slot | undefined {
    const slot = slots.get(key);
    if (slot && slots.delete(key)) count(slot, -1);
    return slot;
  }

  function put(key: string, slot: Slot): void {
    slots.set(key, slot);
    count(slot, 1);
    for (const [old, { page }] of slots) {
      if (pages <= maxPages && characters <= maxCharacters) break;
      if (page) take(old);
    }
  }

  return {
    get(key) {
      const slot = take(key);
      if (slot) put(key, slot);
      return slot?.page;
    },
    claim(key, path, leaseMs) {
      if ((slots.get(key)?.claimedUntil ?? 0) > Date.now()) return;
      const ticket = String(++tickets);
      put(key, { ...take(key), path, ticket, claimedUntil: Date.now() + leaseMs });
      return ticket;
    },
    set(key, ticket, page) {
      if (slots.get(key)?.ticket !== ticket) return;
      const { path } = take(key) as Slot;
      if (page) put(key, { path, page });
    },
    invalidate(path) {
      for (const [key, slot] of slots) if (path === undefined || slot.path === path) take(key);
    },
  };
}

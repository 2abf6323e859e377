import type { History } from '../history';

/** What the router keeps in an entry's `history.state`, beside whatever else is there. */
export interface Stamp {
  /** Its place in the history, from which the length of a move back or forward is known. */
  index: number;
  /** Names it for as long as the tab lives. */
  key: string;
}

export function stampOf(state: unknown): Stamp | undefined {
  return (state as { haversack?: Stamp } | null)?.haversack;
}

/** `state` with a new key and the given place. */
export function stamped(state: unknown, index: number): object {
  return { ...(state as object), haversack: { index, key: Math.random().toString(36).slice(2) } };
}

/** The present entry's stamp. One that has none, as on a first visit or after a link to a hash, is given `index`. */
export function ensureStamp(history: History, index: number): Stamp {
  if (!stampOf(history.state())) history.write('replace', history.url(), stamped(history.state(), index));
  return stampOf(history.state()) as Stamp;
}

/** Reads what was kept for this tab. Storage may be blocked, and then nothing is kept. */
export function recall(key: string): string | null {
  try {
    return sessionStorage.getItem(`haversack:${key}`);
  } catch {
    return null;
  }
}

export function keep(key: string, text: string): void {
  try {
    sessionStorage.setItem(`haversack:${key}`, text);
  } catch {}
}

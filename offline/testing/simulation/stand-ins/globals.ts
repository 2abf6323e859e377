import { PlainAbortController } from './abort';
import { Channel } from './channel';
import { clone } from './clone';
import { loop } from './event-loop';
import { PlainHeaders, PlainResponse } from './messages';
import { KeyRange } from './table';

/** Puts the stand-ins in place for good, so call it only in a thread of the simulation's own. */
export function installGlobals(): void {
  const globals = {
    crypto: { getRandomValues: (words: Uint32Array) => words.map(() => loop.random.word()) },
    structuredClone: clone,
    indexedDB: {},
    IDBKeyRange: KeyRange,
    BroadcastChannel: Channel,
    AbortController: PlainAbortController,
    Headers: PlainHeaders,
    Response: PlainResponse,
  };
  for (const [name, value] of Object.entries(globals)) Object.defineProperty(globalThis, name, { value });
  Math.random = () => loop.random.next();
  Date.now = () => loop.now;
}

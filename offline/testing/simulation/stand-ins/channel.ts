import { clone } from './clone';
import { type Lane, loop } from './event-loop';
import { Page } from './page';

type Listener = (event: { data: unknown }) => void;

/** BroadcastChannel. */
export class Channel {
  readonly #page: Page;
  readonly #inbox: Lane = [];
  readonly #listeners = new Set<Listener>();

  constructor(name: string) {
    this.#page = Page.of(name);
    this.#page.profile.channels.add(this);
  }

  addEventListener(_type: 'message', listener: Listener): void {
    this.#listeners.add(listener);
  }

  removeEventListener(_type: 'message', listener: Listener): void {
    this.#listeners.delete(listener);
  }

  postMessage(message: unknown): void {
    const { channels } = this.#page.profile;
    if (this.#page.hasCrashed || !channels.has(this)) return;
    for (const other of channels) {
      if (other === this || other.#page.hasCrashed) continue;
      const data = clone(message);
      loop.post(other.#inbox, () => {
        if (!other.#page.hasCrashed) for (const listener of other.#listeners) listener({ data });
      });
    }
  }

  close(): void {
    this.#page.profile.channels.delete(this);
  }
}

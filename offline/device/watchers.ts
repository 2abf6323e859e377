import { type Signal, signal } from '../../runtime/index';
import { isTracking } from '../../runtime/internal';

/** Change notices by key. A signal exists only from when someone reads a key until that key next changes. */
export class Watchers {
  readonly #signals = new Map<string, Signal<boolean>>();

  follow(key: string): void {
    if (!isTracking()) return;
    const changed = this.#signals.get(key) ?? signal(false);
    this.#signals.set(key, changed);
    changed();
  }

  notify(key: string): void {
    const changed = this.#signals.get(key);
    if (!changed) return;
    this.#signals.delete(key);
    changed.set(true);
  }

  notifyAll(): void {
    for (const key of [...this.#signals.keys()]) this.notify(key);
  }
}

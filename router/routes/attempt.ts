import { type Load, startLoad } from './load';
import type { Matched } from './match';
import type { Route } from './types';

/** How long what was loaded ahead is good for. */
const PRELOAD_MS = 10_000;

/** The loads that one navigation or preload has started. Those that do not reach the screen end with it. */
export class Attempt {
  readonly #controller = new AbortController();
  readonly #loads = new Map<Load, [route: Route, href: string]>();
  readonly #startedAt = Date.now();
  readonly signal: AbortSignal = this.#controller.signal;

  constructor(readonly href: string) {}

  isFreshFor(href: string): boolean {
    return href === this.href && !this.signal.aborted && Date.now() - this.#startedAt < PRELOAD_MS;
  }

  /** Starts a load, or takes it over from a preload that has not failed at it. */
  load(matched: Matched, url: URL, ahead?: Attempt): Load {
    const offered = ahead?.isFreshFor(this.href) ? ahead.#loads : undefined;
    const [taken] =
      [...(offered ?? [])].find(
        ([load, [route, href]]) => route === matched.route && href === url.href && !load.failure,
      ) ?? [];
    const load = taken ?? startLoad(matched, url);
    offered?.delete(load);
    this.#loads.set(load, [matched.route, url.href]);
    // The loader itself may have navigated.
    if (this.signal.aborted) this.end();
    return load;
  }

  end(kept: Load[] = []): void {
    for (const load of this.#loads.keys()) if (!kept.includes(load)) load.dispose();
    this.#loads.clear();
    this.#controller.abort();
  }
}

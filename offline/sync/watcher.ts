import type { Identity } from '../protocol/messages';
import type { Transport } from './transport';

export interface WatcherOptions {
  onChange(): void;
  /** Called when a stream that has worked ends by itself. */
  onEnd(): void;
}

/** Listens for a back end's word that there is something to pull. */
export class Watcher {
  #controller: AbortController | undefined;

  constructor(readonly options: WatcherOptions) {}

  start(transport: Transport, identity: Partial<Identity> | undefined): void {
    if (this.#controller || !transport.watch) return;
    const controller = new AbortController();
    this.#controller = controller;
    let heard = false;
    const changed = (): void => {
      heard = true;
      this.options.onChange();
    };
    const ended = (): void => {
      this.#controller = undefined;
      // A stream that never worked is tried again after the next round, whenever that is.
      if (heard && !controller.signal.aborted) this.options.onEnd();
    };
    transport.watch(changed, controller.signal, identity).then(ended, ended);
  }

  stop(): void {
    this.#controller?.abort();
  }
}

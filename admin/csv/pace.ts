const SLICE_MS = 12;

/** Lets a long job share the thread: it awaits `rest()` whenever `isDue()`. */
export interface Pace {
  isDue(): boolean;
  rest(): Promise<void>;
}

export function createPace(signal?: AbortSignal): Pace {
  let since = performance.now();
  return {
    isDue: () => performance.now() - since > SLICE_MS,
    async rest() {
      // A message and not a timer, which a tab in the background would hold back for a second.
      const { port1, port2 } = new MessageChannel();
      await new Promise((resolve) => {
        port1.onmessage = resolve;
        port2.postMessage(0);
      });
      port1.close();
      signal?.throwIfAborted();
      since = performance.now();
    },
  };
}

// Safari keeps a page that is left, for the Back button, together with its open IndexedDB transactions. These then block
// the database for every later page, unless they are aborted or were told to commit.

interface Abortable {
  abort(): void;
}

const open = /* @__PURE__ */ new Set<() => void>();
let isListening = false;
/** While the page is put away, settles when it is back. */
let away: Promise<unknown> | undefined;

function listen(): void {
  isListening = true;
  globalThis.addEventListener?.('pagehide', ({ persisted }) => {
    if (!persisted) return;
    away = new Promise((resolve) => addEventListener('pageshow', resolve, { once: true })).then(
      () => (away = undefined),
    );
    for (const abort of open) abort();
  });
}

/**
 * Runs `attempt`, which passes its transaction through `watch`. If the page is put away meanwhile, that is aborted, and
 * the attempt is made again once the page is back.
 */
export async function despitePageCache<T>(
  attempt: (watch: <Tx extends Abortable>(tx: Tx) => Tx) => Promise<T>,
): Promise<T> {
  if (!isListening) listen();
  for (;;) {
    let [watched, wasAborted]: [Abortable | undefined, boolean] = [undefined, false];
    const abort = (): void => {
      try {
        watched?.abort();
        wasAborted ||= watched !== undefined;
      } catch {
        // It has ended, or is committing.
      }
    };
    open.add(abort);
    try {
      return await attempt((tx) => {
        watched = tx;
        // One that is begun as the page leaves has this long to commit.
        if (away) queueMicrotask(abort);
        return tx;
      });
    } catch (error) {
      if (!wasAborted) throw error;
    } finally {
      open.delete(abort);
    }
    await away;
  }
}

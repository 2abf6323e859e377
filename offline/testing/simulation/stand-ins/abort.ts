class PlainSignal {
  aborted = false;
  reason: unknown;
  readonly listeners = new Set<() => void>();

  addEventListener(_type: 'abort', listener: () => void): void {
    this.listeners.add(listener);
  }

  removeEventListener(_type: 'abort', listener: () => void): void {
    this.listeners.delete(listener);
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason;
  }
}

const ABORTED = new DOMException('This operation was aborted', 'AbortError');

/** Node's own is slow to make, and each request makes one. */
export class PlainAbortController {
  readonly signal = new PlainSignal();

  abort(reason: unknown = ABORTED): void {
    if (this.signal.aborted) return;
    Object.assign(this.signal, { aborted: true, reason });
    for (const listener of this.signal.listeners) listener();
  }
}

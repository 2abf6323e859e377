const HEARTBEAT_MS = 20_000;
/** A stream ends after this long, so that the device connects, and is authenticated, again. */
const LIFETIME_MS = 600_000;

interface Listener {
  send(text: string): void;
  end(): void;
}

/** Server-sent events that tell a space's devices to pull. They carry no data. */
export class Events {
  readonly #listeners = new Map<string, Set<Listener>>();

  /** With no space, tells every device. */
  notify(space: string | undefined): void {
    const groups = space === undefined ? this.#listeners.values() : [this.#listeners.get(space) ?? []];
    for (const group of groups) for (const listener of group) listener.send('data: changed\n\n');
  }

  spaces(): string[] {
    return [...this.#listeners.keys()];
  }

  stream(space: string): Response {
    const group = this.#listeners.get(space) ?? new Set();
    this.#listeners.set(space, group);
    let stop: () => void;
    const body = new ReadableStream<Uint8Array>(
      {
        start: (controller) => {
          const listener: Listener = {
            send(text) {
              // A device that is not reading needs no more telling.
              if ((controller.desiredSize ?? 0) > 0) controller.enqueue(Buffer.from(text));
            },
            end() {
              stop();
              controller.close();
            },
          };
          const heartbeat = setInterval(() => listener.send(':\n\n'), HEARTBEAT_MS).unref();
          const lifetime = setTimeout(listener.end, LIFETIME_MS).unref();
          stop = () => {
            clearInterval(heartbeat);
            clearTimeout(lifetime);
            if (group.delete(listener) && group.size === 0) this.#listeners.delete(space);
          };
          group.add(listener);
          // Something may have changed between the device's last pull and now.
          listener.send('data: changed\n\n');
        },
        cancel: () => stop(),
      },
      { highWaterMark: 4 },
    );
    return new Response(body, { headers: { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' } });
  }

  close(): void {
    for (const group of this.#listeners.values()) for (const listener of group) listener.end();
  }
}

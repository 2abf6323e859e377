import { UnavailableError } from './errors';

/** A request's time at the server. The time that its body takes to arrive is the link's, and does not count. */
export class TimeLimit {
  /** Set once the time is up. A write that has not begun by then never does. */
  error: UnavailableError | undefined;
  #timer: NodeJS.Timeout | undefined;
  #fail: ((error: Error) => void) | undefined;

  constructor(readonly ms: number) {}

  race<T>(pending: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#fail = reject;
      this.restart();
      void pending.then(resolve, reject).then(() => this.stop());
    });
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  restart(): void {
    this.stop();
    this.#timer = setTimeout(() => {
      const message = `The server has not finished in ${this.ms} ms. A write may yet take effect.`;
      this.error = new UnavailableError('sync/timeout', message);
      this.#fail?.(this.error);
    }, this.ms);
  }
}

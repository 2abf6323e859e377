import { createId } from '../protocol/ids';

/** How long a new tab listens for a leader before it leads. */
const FIRST_WAIT_MS = 100;
const PING_EVERY_MS = 2000;
const ANSWER_WAIT_MS = 1500;

export type ElectionMessage = { type: 'ping' | 'resign' } | { type: 'lead'; term: number; tab: string };

export interface ElectionOptions {
  post(message: ElectionMessage): void;
  onChange(leads: boolean): void;
}

/**
 * Picks the tab that syncs in the background. The others ping it, and one takes over when no answer comes, which
 * covers a tab that is frozen as well as one that is gone. It only saves work: two leaders at once do no harm.
 */
export class Election {
  leads = false;
  readonly #tab = createId();
  #term = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #challenge: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly options: ElectionOptions) {}

  start(): void {
    this.#ping(FIRST_WAIT_MS);
  }

  /** Takes the lead, whoever has it. */
  claim(): void {
    this.challenge(undefined);
    if (this.leads) return;
    clearTimeout(this.#timer);
    this.#term++;
    this.leads = true;
    this.#announce();
    this.options.onChange(true);
  }

  /** Takes the lead after a wait, from a leader that is failing. With no wait given, leaves it be. */
  challenge(delayMs: number | undefined): void {
    if (delayMs !== undefined)
      this.#challenge ??= setTimeout(() => this.claim(), delayMs + FIRST_WAIT_MS * (1 + Math.random()));
    else {
      clearTimeout(this.#challenge);
      this.#challenge = undefined;
    }
  }

  stop(): void {
    this.challenge(undefined);
    clearTimeout(this.#timer);
    if (!this.leads) return;
    this.leads = false;
    this.options.post({ type: 'resign' });
    this.options.onChange(false);
  }

  receive(message: ElectionMessage): void {
    if (message.type !== 'lead') {
      if (this.leads) this.#announce();
      else if (message.type === 'resign') this.#ping(FIRST_WAIT_MS);
      return;
    }
    if (this.leads && (message.term - this.#term || (message.tab > this.#tab ? 1 : -1)) < 0) {
      this.#announce();
      return;
    }
    this.#term = Math.max(this.#term, message.term);
    this.#after(PING_EVERY_MS, () => this.#ping(ANSWER_WAIT_MS));
    if (!this.leads) return;
    this.leads = false;
    this.options.onChange(false);
    // The new leader has yet to hear which collections this tab wants.
    this.options.post({ type: 'ping' });
  }

  #announce(): void {
    this.options.post({ type: 'lead', term: this.#term, tab: this.#tab });
  }

  #ping(waitMs: number): void {
    this.options.post({ type: 'ping' });
    // Spread out, so that the first to claim is heard by the rest.
    this.#after(waitMs * (1 + Math.random() / 2), () => this.claim());
  }

  #after(delayMs: number, run: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(run, delayMs);
  }
}

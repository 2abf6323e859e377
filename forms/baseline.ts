import { type ReadonlySignal, signal } from '../runtime/index';

/** A confirmed state and the one that the person sees: a field's entry, or an array's list of rows. */
export interface Baseline<T> {
  readonly current: ReadonlySignal<T>;
  readonly confirmed: ReadonlySignal<T>;
  /** What edits are measured from: the confirmed state, or one that has been saved since. */
  origin(): T;
  edit(next: T): void;
  /** Confirms `next` and, unless that would erase an edit, shows `shown`. */
  load(next: T, shown?: T): void;
  reset(): void;
  /** Takes the confirmed state for what is being saved, and shows it. */
  accept(): void;
  /**
   * Notes that the current state is being saved. Call the result with the outcome: it returns true if the state
   * was saved, and so is no longer an edit for `load` to protect.
   */
  send(): (saved: boolean) => boolean;
}

/** `onChange` is called when the current state really changes, and is told whether an edit did it. */
export function createBaseline<T>(
  initial: T,
  isSame: (a: T, b: T) => boolean,
  onChange: (edited: boolean) => void,
): Baseline<T> {
  const current = signal(initial);
  const confirmed = signal(initial);
  let origin = initial;
  let sent: { state: T; origin: T } | undefined;

  function show(next: T, edited: boolean): void {
    const previous = current();
    current.set(next);
    if (!isSame(previous, next)) onChange(edited);
  }

  return {
    current,
    confirmed,
    origin: () => origin,
    edit: (next) => show(next, true),
    load(next, shown = next) {
      // What is being saved is an edit until it is saved, and so is the old value if it is typed back meanwhile.
      const edited =
        !isSame(current(), origin) || (sent && !(isSame(current(), sent.state) && isSame(sent.state, sent.origin)));
      origin = next;
      confirmed.set(next);
      if (edited) return;
      sent = undefined;
      if (!isSame(current(), shown)) show(shown, false);
    },
    reset() {
      sent = undefined;
      origin = confirmed();
      show(origin, false);
    },
    accept() {
      if (sent) sent.state = confirmed();
      show(confirmed(), false);
    },
    send() {
      const mine = { state: current(), origin };
      sent = mine;
      return (saved) => {
        if (sent !== mine) return false;
        sent = undefined;
        // After a failure, data that showed the edit as saved may yet be rolled back.
        if (saved || !isSame(mine.state, mine.origin)) origin = saved ? mine.state : mine.origin;
        return saved;
      };
    },
  };
}

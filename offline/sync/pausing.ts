import { type Signal, signal } from '../../runtime/index';
import type { Pause } from '../device/layout';
import type { Memory } from '../device/memory';

/** Whether background syncing is paused. Each tab passes on the last `pause()` or `resume()` that it knows of, and the latest stands. */
export class Pausing {
  readonly paused: Signal<boolean> = signal(false);
  latest: Pause | undefined;

  constructor(
    readonly memory: Memory,
    readonly onChange: (paused: boolean) => void,
  ) {}

  set(paused: boolean): Pause {
    const pause = { paused, at: Math.max(Date.now(), (this.latest?.at ?? 0) + 1) };
    this.#adopt(pause);
    return pause;
  }

  hear(pause: Pause | undefined): void {
    // Of two made in the same millisecond, the pause stands.
    if (pause && (pause.at - (this.latest?.at ?? 0) || +pause.paused) > 0) this.#adopt(pause);
  }

  #adopt(pause: Pause): void {
    this.latest = pause;
    if (pause.paused === this.paused.peek()) return;
    this.memory.change(() => this.paused.set(pause.paused));
    this.onChange(this.paused.peek());
  }
}

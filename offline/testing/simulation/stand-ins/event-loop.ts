import { Random } from '../random';

/** Tasks that keep their order, as those of one disk do. Lanes race with each other. */
export type Lane = (() => void)[];

interface Timer {
  at: number;
  run(): void;
  unref(): Timer;
}

const START = Date.UTC(2030, 0, 1);

/** A tick that is asked for in a microtask comes after all other microtasks. */
const drainMicrotasks = () => new Promise<void>((resolve) => queueMicrotask(() => process.nextTick(resolve)));

/** Time, chance and the order of tasks, all under the schedule's control. */
class EventLoop {
  now = START;
  random = new Random();
  #timers: Timer[] = [];
  #ready: Lane[] = [];

  reset(random: Random): void {
    this.now = START;
    this.random = random;
    this.#timers = [];
    this.#ready = [];
  }

  get isIdle(): boolean {
    return this.#ready.length === 0;
  }

  post(lane: Lane, task: () => void): void {
    if (lane.push(task) === 1) this.#ready.push(lane);
  }

  setTimeout(run: () => void, delayMs = 0): Timer {
    const timer: Timer = { at: this.now + delayMs, run, unref: () => timer };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    return timer;
  }

  clearTimeout(timer: Timer): void {
    const index = this.#timers.indexOf(timer);
    if (index >= 0) this.#timers.splice(index, 1);
  }

  /** Runs tasks and due timers until there are none, or `shouldStop`. */
  async run(shouldStop?: () => boolean): Promise<void> {
    for (let count = 0; count < 100_000; count++) {
      await drainMicrotasks();
      if (shouldStop?.() || !this.#runOne()) return;
    }
    throw new Error('The devices never come to rest.');
  }

  /** Runs tasks until `promise` settles, which must not take the network or time. */
  async until<T>(promise: Promise<T>): Promise<T> {
    let isSettled = false;
    const settle = () => {
      isSettled = true;
    };
    promise.then(settle, settle);
    await this.run(() => isSettled);
    if (!isSettled) throw new Error('A call to a store never returns.');
    return promise;
  }

  /** Lets time pass. `atRest` is called whenever all that was due has run. */
  async wait(ms: number, atRest?: () => Promise<void>): Promise<void> {
    const end = this.now + ms;
    for (;;) {
      await this.run();
      await atRest?.();
      if (this.now === end) return;
      this.now = Math.min(this.#timers[0]?.at ?? end, end);
    }
  }

  #runOne(): boolean {
    const isDue = (this.#timers[0]?.at ?? Number.POSITIVE_INFINITY) <= this.now;
    if (!isDue && this.isIdle) return false;
    const index = this.random.below(this.#ready.length + Number(isDue));
    const lane = this.#ready[index];
    if (lane?.length === 1) this.#ready.splice(index, 1);
    (lane ? lane.shift() : this.#timers.shift()?.run)?.();
    return true;
  }
}

export const loop = new EventLoop();

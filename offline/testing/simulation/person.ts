import type { Change } from './audit/cells';
import type { Random } from './random';
import { loop } from './stand-ins/event-loop';
import type { Tab } from './tab';

/** Someone at a tab, for one step. */
export class Person {
  #typed = 0;

  constructor(
    readonly tab: Tab,
    readonly random: Random,
  ) {}

  /** A text that nobody has typed before. It names the device and the step. */
  text = (): string => `${this.tab.device.name.toLowerCase()}${this.tab.world.step}_${this.#typed++}`;

  /** Notes what the person means to do, and makes the call. Mostly they wait until it is saved. */
  async act(
    what: string,
    { typed = [], chosen = [] }: { typed?: Change[]; chosen?: Change[] },
    call: () => Promise<unknown>,
    detail?: () => string,
  ): Promise<void> {
    const { world, device, name, store } = this.tab;
    const act = world.journal.act({ step: world.step, device: device.name, typed, chosen });
    world.count(what);
    if (store.syncing()) world.count('acts in mid-sync');
    world.log?.(`  ${name} ${what}: ${detail?.() ?? ''}`);
    const saved = world.succeeds(call()).then((isSaved) => {
      act.outcome = isSaved ? 'saved' : 'failed';
    });
    if (this.random.chance(0.8)) await loop.until(saved);
  }
}

import { Network, type Packet } from './network';
import { loop } from './stand-ins/event-loop';

/** Absent unless a trace is wanted, so that `log?.(…)` costs nothing. */
export type Log = ((line: string) => void) | undefined;

/** A tab, as far as the network is concerned. */
export interface Seat {
  name: string;
  world: Scene;
  device: { name: string; isOffline: boolean };
  store: { sync(): Promise<void> };
}

/** What every kind of schedule has: a network, and an account of what has happened. */
export abstract class Scene {
  readonly network = new Network((packet) => this.serve(packet));
  /** Failures that nothing in the schedule explains. */
  readonly errors: string[] = [];
  readonly totals: Record<string, number> = {};
  step = 0;

  constructor(readonly log: Log) {}

  abstract serve(packet: Packet): Promise<Response | null>;

  /** Whether an app is told to expect a failure with this code or name. */
  abstract isExpected(code: string): boolean;

  count(what: string, amount = 1): void {
    this.totals[what] = (this.totals[what] ?? 0) + amount;
  }

  report(error: unknown): void {
    const { code, name, stack } = error as Error & { code?: unknown };
    if (!this.isExpected(typeof code === 'string' ? code : name))
      this.errors.push(`Failed: ${code ?? ''} ${stack ?? error}`);
  }

  succeeds(call: Promise<unknown>): Promise<boolean> {
    return call.then(
      () => true,
      (error) => {
        this.log?.(`    a call fails with ${error.code ?? error}`);
        this.report(error);
        return false;
      },
    );
  }

  /** Runs a tab's sync to its end. */
  async sync(tab: Seat): Promise<void> {
    void this.succeeds(tab.store.sync());
    await this.flush(tab.device);
  }

  /** Answers every request, or those of one device, until no more come. */
  async flush(device?: Seat['device']): Promise<void> {
    for (let count = 0; count < 500; count++) {
      await loop.run();
      const packet = this.network.waiting.find((each) => !device || each.device === device.name);
      if (!packet) return;
      await this.network.answer(packet);
    }
    throw new Error('The requests never end.');
  }
}

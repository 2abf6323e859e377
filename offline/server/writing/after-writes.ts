// Makes the calls of `afterWrite` that writes have left in the database. Any process may take one.
import { HaversackError } from '../../../runtime/index';
import type { AfterWrite } from '../rules/types';
import { type Backend, Space } from '../space';

const AT_ONCE = 32;
const POLL_MS = 1000;
/** A call whose process has not been heard from for this long is made again. */
const LEASE_SECONDS = 6;
const MAX_PAUSE_SECONDS = 3600;
/** How long `close` waits for the calls under way. */
const GRACE_MS = 5000;

interface Call {
  space: string;
  id: string;
  collection: string;
  call: string;
  tries: number;
}

export class AfterWrites {
  readonly #running = new Map<Call, Promise<void>>();
  readonly #names: string[];
  #timer: NodeJS.Timeout | undefined;
  #turn: Promise<void> = Promise.resolve();
  #isAwake = false;
  #isFailing = false;
  #state: 'open' | 'closing' | 'closed' = 'open';

  constructor(readonly backend: Backend) {
    this.#names = [...backend.collections.values()].flatMap(({ name, afterWrite }) => (afterWrite ? name : []));
  }

  start(): void {
    if (this.#names.length === 0) return;
    this.#timer = setInterval(() => {
      this.#inTurn(() => this.#putOff([...this.#running.keys()], LEASE_SECONDS));
      this.wake();
    }, POLL_MS).unref();
    this.wake();
  }

  wake(): void {
    if (this.#isAwake || !this.#timer || this.#state !== 'open') return;
    this.#isAwake = true;
    this.#inTurn(() => {
      this.#isAwake = false;
      return this.#take();
    });
  }

  async close(): Promise<void> {
    if (!this.#timer) return;
    this.#state = 'closing';
    await this.#turn;
    let grace: NodeJS.Timeout | undefined;
    const late = new Promise((resolve) => {
      grace = setTimeout(resolve, GRACE_MS);
    });
    await Promise.race([Promise.all(this.#running.values()), late]);
    clearTimeout(grace);
    clearInterval(this.#timer);
    this.#inTurn(() => this.#putOff([...this.#running.keys()], 0));
    this.#state = 'closed';
    await this.#turn;
  }

  /** What fails here is done again: the call stays in the table. A database that is down is reported once. */
  #inTurn(run: () => Promise<void>): void {
    if (this.#state === 'closed') return;
    this.#turn = this.#turn.then(run).catch((error) => {
      if (!this.#isFailing) this.backend.onError(error);
      this.#isFailing = true;
    });
  }

  async #take(): Promise<void> {
    if (this.#running.size >= AT_ONCE) return;
    const calls = await this.backend.database.query<Call>(
      `WITH due AS MATERIALIZED (
         SELECT space, id, due FROM haversack_after_writes WHERE due <= now() AND collection = ANY($1::text[])
         ORDER BY due, version LIMIT $2 FOR UPDATE SKIP LOCKED),
       taken AS (
         UPDATE haversack_after_writes w SET due = now() + interval '${LEASE_SECONDS} s', tries = tries + 1 FROM due
         WHERE w.space = due.space AND w.id = due.id RETURNING w.*)
       SELECT * FROM taken ORDER BY version`,
      [this.#names, AT_ONCE - this.#running.size],
    );
    this.#isFailing = false;
    const running = new Set(Array.from(this.#running.keys(), ({ id }) => id));
    for (const call of calls) if (!running.has(call.id)) this.#running.set(call, this.#make(call));
  }

  async #make(call: Call): Promise<void> {
    const { id, collection, tries } = call;
    const { database, collections, onError } = this.backend;
    const space = new Space(this.backend, call.space);
    const run = async (): Promise<unknown> => {
      const { key, before, after, session } = space.parse(call.call) as unknown as AfterWrite;
      return collections.get(collection)?.afterWrite?.({ id, key, before, after, session, space: space.name });
    };
    const failure = await run().then(
      () => undefined,
      (cause) => ({ cause }),
    );
    this.#inTurn(async () => {
      this.#running.delete(call);
      if (!failure)
        return void (await database.query('DELETE FROM haversack_after_writes WHERE space = $1 AND id = $2', [
          space.name,
          id,
        ]));
      await this.#putOff([call], Math.min(2 ** (tries - 2), MAX_PAUSE_SECONDS));
      onError(
        new HaversackError(
          'sync/after-write',
          `afterWrite of "${collection}" failed at try ${tries}, and will be tried again. ${failure.cause?.message ?? failure.cause}`,
          failure,
        ),
      );
    });
    this.wake();
  }

  async #putOff(calls: Call[], seconds: number): Promise<void> {
    if (calls.length === 0) return;
    await this.backend.database.query(
      `UPDATE haversack_after_writes SET due = now() + make_interval(secs => $3)
       WHERE (space, id) IN (SELECT * FROM unnest($1::text[], $2::text[]))`,
      [calls.map(({ space }) => space), calls.map(({ id }) => id), seconds],
    );
  }
}

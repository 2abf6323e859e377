// The last number of each sequence. It is counted under the space's lock, so a refused write leaves no gap.
import type { CollectionModel } from '../../../model/index';
import { firstNumberOf } from '../../../model/internal';
import type { Query } from '../database';
import { createStatement, IN_COLLECTION, jsonOf, textOf } from '../queries/columns';

export class Counters {
  /** By the JSON of a collection's name and a field. */
  #numbers = new Map<string, number>();
  readonly #stored = new Map<string, number>();

  constructor(
    readonly space: string,
    readonly query: Query,
  ) {}

  async next(collection: CollectionModel, field: string): Promise<number> {
    const number = (await this.last(collection, field)) + 1;
    await this.note(collection, field, number);
    return number;
  }

  /** Keeps a number that came from elsewhere from being given again. */
  async note(collection: CollectionModel, field: string, value: unknown): Promise<void> {
    const number = Math.floor(Number(value));
    if (number < 1e15 && number > (await this.last(collection, field)))
      this.#numbers.set(JSON.stringify([collection.name, field]), number);
  }

  /** Gives the function that takes back the numbers given from now on. */
  checkpoint(): () => void {
    const numbers = new Map(this.#numbers);
    return () => {
      this.#numbers = numbers;
    };
  }

  async store(): Promise<void> {
    for (const [name, last] of this.#numbers) {
      await this.query(
        'INSERT INTO haversack_counters VALUES ($1, $2, $3, $4) ON CONFLICT (space, collection, field) DO UPDATE SET last = $4',
        [this.space, ...JSON.parse(name), last],
      );
    }
  }

  async last(collection: CollectionModel, field: string): Promise<number> {
    const name = JSON.stringify([collection.name, field]);
    if (!this.#stored.has(name)) this.#stored.set(name, await this.#read(collection, field));
    return this.#numbers.get(name) ?? (this.#stored.get(name) as number);
  }

  /** A sequence that is new goes on from the stored records. */
  async #read(collection: CollectionModel, field: string): Promise<number> {
    const { params, param } = createStatement(this.space, collection.name);
    const text = field === collection.keyField ? 'key' : textOf(jsonOf(field, param));
    const [row] = await this.query<{ last: string | null }>(
      `SELECT coalesce((SELECT last FROM haversack_counters WHERE ${IN_COLLECTION} AND field = ${param(field)}),
         (SELECT max(CASE WHEN ${text} ~ '^[0-9]{1,15}$' THEN ${text}::bigint END) FROM haversack_records WHERE ${IN_COLLECTION})
       ) AS last`,
      params,
    );
    return Math.max(Number(row?.last), firstNumberOf(collection, field) - 1);
  }
}

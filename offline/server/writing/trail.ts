// What a write leaves beside its records, in the same transaction: history, and the calls of `afterWrite` that are owed.
import type { Json } from '../../../runtime/internal';
import { encodeWithFiles } from '../../protocol/attachments';
import { createId } from '../../protocol/ids';
import type { Row } from '../../protocol/messages';
import type { Lineage } from '../access/lineage';
import type { Collection } from '../collections';
import type { Query } from '../database';
import { toJsonb } from '../jsonb';
import type { Session } from '../options';
import type { Valid } from '../vet';

const ROWS_PER_STATEMENT = 1000;

export interface Change {
  collection: Collection;
  key: string;
  /** The record before the whole mutation. */
  before: Row | undefined;
  /** `undefined` for a deletion. */
  valid: Valid | undefined;
  lineage?: Lineage;
}

export class Trail {
  readonly #history: object[] = [];
  readonly #calls: object[] = [];

  get owesCalls(): boolean {
    return this.#calls.length > 0;
  }

  add({ collection, key, before, valid, lineage }: Change, version: number, session: Session | undefined): void {
    const { name, historyDays, afterWrite } = collection;
    if (historyDays === 0 && !afterWrite) return;
    const files = new Map<string, Blob>();
    const [was, now] = [before, valid?.record].map((record) => record && encodeWithFiles(record, files));
    const row = { collection: name, version };
    if (historyDays > 0) {
      const texts = { before: was && toJsonb(was), after: now && toJsonb(now) };
      this.#history.push({
        ...row,
        ...texts,
        key,
        user_id: session?.user,
        shape: collection.version,
        lineage,
        files: [...files.keys()],
      });
    }
    if (!afterWrite) return;
    const call = toJsonb({ key, before: was, after: now, session: encodeSession(session) });
    this.#calls.push({ ...row, id: createId(), call });
  }

  append(other: Trail): void {
    for (const row of other.#history) this.#history.push(row);
    for (const row of other.#calls) this.#calls.push(row);
  }

  async store(query: Query, space: string): Promise<void> {
    const insert = async (rows: object[], sql: string): Promise<void> => {
      for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT)
        await query(sql, [space, JSON.stringify(rows.slice(start, start + ROWS_PER_STATEMENT))]);
    };
    await insert(
      this.#history,
      `INSERT INTO haversack_history SELECT $1, collection, key, version, shape, user_id, before, after, files, lineage
       FROM json_to_recordset($2::text::json)
         AS r (collection text, key text, version bigint, shape integer, user_id text, before text, after text, files jsonb, lineage jsonb)`,
    );
    await insert(
      this.#calls,
      `INSERT INTO haversack_after_writes SELECT $1, * FROM json_to_recordset($2::text::json)
         AS r (id text, collection text, version bigint, call text)`,
    );
  }
}

/** A session may hold more than data, such as a function or a connection. That is left out. */
function encodeSession(session: Session | undefined): Json | undefined {
  const isData = ([, value]: [string, unknown]): boolean => {
    try {
      return encodeWithFiles(value) !== undefined;
    } catch {
      return false;
    }
  };
  return (
    session &&
    encodeWithFiles({
      ...Object.fromEntries(Object.entries(session).filter(isData)),
      user: session.user,
      space: session.space,
    })
  );
}

// One transaction of a space, and what its writes share: the rows that are known, and those that wait to be stored.
import { createId } from '../../protocol/ids';
import { CHANNEL, type Query } from '../database';
import { isLostSql, parseMarks } from '../history';
import type { StoredRules } from '../rules/in-force';
import { RECORD_TEXT } from '../tables';
import { APPLIED, NUMBERED_ID } from '../upkeep/outcome-runs';
import { Counters } from '../writing/counters';
import { Trail } from '../writing/trail';

const ROWS_PER_STATEMENT = 2000;

export interface Address {
  collection: string;
  key: string;
}

export function addressOf({ collection, key }: Address): string {
  return `${collection}\0${key}`;
}

/** A record as the table has it. A tombstone has no data. */
export interface RecordRow extends Address {
  version: number;
  data: string | null;
  birth?: string | null;
}

export interface OutcomeRow {
  user: string;
  id: string;
  outcome: string;
}

/** What a write is known to read, so that it can be fetched for many at once. */
export interface Needs {
  records?: readonly Address[];
  outcomes?: readonly Omit<OutcomeRow, 'outcome'>[];
  marks?: readonly unknown[];
}

/** What a write that has succeeded leaves. */
export interface Effects {
  version: number;
  /** Each with whether the write has stored it already. */
  records: [row: RecordRow, isStored: boolean][];
  outcomes: OutcomeRow[];
  /** By collection, how many records and bytes it has added. */
  growth: Map<string, [records: number, bytes: number]>;
  trail: Trail;
}

const INSERT_RECORDS = `INSERT INTO haversack_records
    (space, collection, key, version, data, search, files, weight, text, text_version, shape, birth)
  SELECT $1, collection, key, version, data::jsonb, search, files, weight, data, version, shape, birth
  FROM json_to_recordset($2::text::json) AS r (collection text, key text, version bigint, data text, search text,
    files jsonb, weight integer, shape integer, birth text)
  ON CONFLICT (space, collection, key) DO UPDATE SET version = excluded.version, data = excluded.data,
    search = excluded.search, files = excluded.files, weight = excluded.weight, text = excluded.text,
    text_version = excluded.text_version, shape = excluded.shape, birth = excluded.birth, written_at = now()`;

const LOCK = `INSERT INTO haversack_spaces AS s (space) VALUES ($1) ON CONFLICT (space) DO UPDATE SET version = s.version
  RETURNING version, (SELECT sum(bytes) FROM haversack_sizes WHERE space = $1) AS bytes,
    (SELECT json_agg(json_build_array(collection, fence, rules))::text FROM haversack_shapes
     WHERE fence > 0 OR rules <> '{}') AS shapes`;

// The outcome of a numbered mutation may have been packed into a run of numbers.
const FETCH = `SELECT json_build_object(
  'records', (SELECT json_agg(json_build_array(a.collection, a.key, r.version, ${RECORD_TEXT}, r.birth))
    FROM unnest($2::text[], $3::text[]) AS a (collection, key), LATERAL (
      SELECT * FROM haversack_records WHERE space = $1 AND collection = a.collection AND key = a.key LIMIT 1) r),
  'outcomes', (SELECT json_agg(json_build_array(m.user_id, m.id, o.outcome))
    FROM unnest($4::text[], $5::text[]) AS m (user_id, id), LATERAL (
      SELECT outcome FROM haversack_outcomes WHERE space = $1 AND user_id = m.user_id AND id = m.id LIMIT 1) o),
  'runs', (SELECT json_agg(json_build_array(m.user_id, m.prefix, r.first, r.last))
    FROM unnest($6::text[], $7::text[]) AS m (user_id, prefix), LATERAL (
      SELECT * FROM haversack_runs WHERE space = $1 AND user_id = m.user_id AND prefix = m.prefix OFFSET 0) r),
  'lost', (SELECT json_agg(m.version || '.' || m.token)
    FROM unnest($8::bigint[], $9::text[]) AS m (version, token) WHERE ${isLostSql('m')}))::text AS fetched`;

const STORE = `WITH written AS (${INSERT_RECORDS}),
  decided AS (INSERT INTO haversack_outcomes SELECT $1, * FROM json_to_recordset($3::text::json) AS o ("user" text, id text, outcome text)
    ON CONFLICT (space, user_id, id) DO UPDATE SET outcome = excluded.outcome),
  sized AS (INSERT INTO haversack_sizes AS s SELECT $1, * FROM json_to_recordset($4::text::json) AS g (collection text, records bigint, bytes bigint)
    ON CONFLICT (space, collection) DO UPDATE SET records = s.records + excluded.records, bytes = s.bytes + excluded.bytes),
  marked AS (INSERT INTO haversack_commits SELECT $1, unnest($5::bigint[]), $6),
  counted AS (UPDATE haversack_spaces SET version = $7 WHERE space = $1 AND version < $7 RETURNING space)
  SELECT pg_notify('${CHANNEL}', space) FROM counted`;

interface Fetched {
  records: [collection: string, key: string, version: number, data: string | null, birth: string | null][] | null;
  outcomes: [user: string, id: string, outcome: string][] | null;
  runs: [user: string, prefix: string, first: number, last: number][] | null;
  lost: string[] | null;
}

export class Commit {
  readonly token = createId();
  readonly counters: Counters;
  readonly trail: Trail = new Trail();
  /** The versions that collections have been migrated to. */
  readonly fences: Record<string, number>;
  readonly rules: StoredRules;
  version: number;
  /** Set once a statement has failed that no one write can be blamed for. */
  failure: { error: unknown } | undefined;
  readonly #records = new Map<string, RecordRow | undefined>();
  readonly #outcomes = new Map<string, string | undefined>();
  readonly #lost = new Set<string>();
  readonly #newRecords = new Map<string, RecordRow>();
  readonly #newOutcomes = new Map<string, OutcomeRow>();
  readonly #growth: Effects['growth'] = new Map();
  /** The version at which each write ended. A reply names it in its mark. */
  readonly #ends: number[] = [];
  #startMark: string | undefined;

  /**
   * The space's counter stays locked until the transaction ends, so versions are committed in order, and a pull cannot
   * pass over a row that has yet to appear.
   */
  static async begin(space: string, query: Query): Promise<Commit> {
    const [row] = await query<{ version: string; bytes?: string | null; shapes?: string | null }>(
      LOCK,
      [space],
      'lock',
    );
    return new Commit(space, query, Number(row?.version), Number(row?.bytes ?? 0), JSON.parse(row?.shapes ?? '[]'));
  }

  private constructor(
    readonly space: string,
    readonly query: Query,
    readonly start: number,
    /** How much the space holds. */
    public bytes: number,
    shapes: [collection: string, fence: number, rules: string[]][],
  ) {
    this.version = start;
    this.counters = new Counters(space, this.#run);
    this.fences = Object.fromEntries(shapes.map(([name, fence]) => [name, fence]));
    this.rules = Object.fromEntries(shapes.map(([name, , rules]) => [name, rules]));
  }

  /** Fetches what is not known yet. */
  async fetch({ records = [], outcomes = [], marks = [] }: Needs): Promise<void> {
    const addresses = distinct(records, addressOf, this.#records);
    const ids = distinct(outcomes, nameOutcome, this.#outcomes);
    const parsed = parseMarks([...new Set(marks)]);
    if (addresses.length + ids.length + parsed.length === 0) return;
    const numbered = ids.flatMap(({ user, id }) => {
      const [, prefix, number] = NUMBERED_ID.exec(id) ?? [];
      return prefix ? { user, id: prefix, number: Number(number) } : [];
    });
    const prefixes = distinct(numbered, nameOutcome, new Map());
    const [row] = await this.#run<{ fetched: string }>(FETCH, [
      this.space,
      ...columnsOf(addresses, 'collection', 'key'),
      ...columnsOf(ids, 'user', 'id'),
      ...columnsOf(prefixes, 'user', 'id'),
      ...columnsOf(parsed, 'version', 'token'),
    ]);
    const fetched: Fetched = JSON.parse(row?.fetched as string);
    for (const address of addresses) this.#records.set(addressOf(address), undefined);
    for (const [collection, key, version, data, birth] of fetched.records ?? [])
      this.#records.set(addressOf({ collection, key }), { collection, key, version, data, birth });
    for (const id of ids) this.#outcomes.set(nameOutcome(id), undefined);
    for (const [user, prefix, first, last] of fetched.runs ?? [])
      for (const { number, ...of } of numbered)
        if (of.id === prefix && of.user === user && number >= first && number <= last)
          this.#outcomes.set(nameOutcome({ user, id: `${prefix}:${number}` }), APPLIED);
    for (const [user, id, outcome] of fetched.outcomes ?? []) this.#outcomes.set(nameOutcome({ user, id }), outcome);
    for (const mark of fetched.lost ?? []) this.#lost.add(mark);
  }

  recordAt(address: Address): RecordRow | undefined {
    return this.#records.get(addressOf(address));
  }

  outcomeOf(user: string, id: string): string | undefined {
    return this.#outcomes.get(nameOutcome({ user, id }));
  }

  /** Whether a mark that was among the needs names a commit that a restore has undone. */
  isLost(mark: unknown): boolean {
    return this.#lost.has(mark as string);
  }

  /** The mark of the commit that leaves the space at this version. */
  async markOf(version: number): Promise<string> {
    if (version > this.start) return `${version}.${this.token}`;
    if (this.#startMark) return this.#startMark;
    const sql = 'SELECT token FROM haversack_commits WHERE space = $1 AND version = $2';
    const [row] = await this.#run<{ token: string }>(sql, [this.space, version]);
    this.#startMark = `${version}.${row?.token ?? ''}`;
    return this.#startMark;
  }

  add({ version, records, outcomes, growth, trail }: Effects): void {
    if (version > this.version) this.#ends.push(version);
    this.version = version;
    for (const [row, isStored] of records) {
      this.#records.set(addressOf(row), row);
      if (!isStored) this.#newRecords.set(addressOf(row), row);
    }
    for (const row of outcomes) {
      this.#outcomes.set(nameOutcome(row), row.outcome);
      this.#newOutcomes.set(nameOutcome(row), row);
    }
    for (const [collection, [count, bytes]] of growth) {
      const [earlierCount, earlierBytes] = this.#growth.get(collection) ?? [0, 0];
      this.#growth.set(collection, [earlierCount + count, earlierBytes + bytes]);
      this.bytes += bytes;
    }
    this.trail.append(trail);
  }

  /** Stores the records of the writes so far, for the queries of the next. */
  flush(): Promise<void> {
    const rows = [...this.#newRecords.values()];
    this.#newRecords.clear();
    return insertRecords(this.#run, this.space, rows);
  }

  async store(): Promise<void> {
    if (this.#newRecords.size > ROWS_PER_STATEMENT) await this.flush();
    await this.counters.store();
    await this.trail.store(this.#run, this.space);
    if (this.#ends.length + this.#newOutcomes.size === 0) return;
    const growth = [...this.#growth].flatMap(([collection, [records, bytes]]) =>
      records || bytes ? { collection, records, bytes } : [],
    );
    const lists = [[...this.#newRecords.values()], [...this.#newOutcomes.values()], growth];
    const params = [this.space, ...lists.map((list) => JSON.stringify(list)), this.#ends, this.token, this.version];
    await this.#run(STORE, params, 'store');
  }

  #run: Query = async (sql, params, name) => {
    try {
      return await this.query(sql, params, name);
    } catch (error) {
      this.failure ??= { error };
      throw error;
    }
  };
}

export async function insertRecords(query: Query, space: string, rows: RecordRow[]): Promise<void> {
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT)
    await query(INSERT_RECORDS, [space, JSON.stringify(rows.slice(start, start + ROWS_PER_STATEMENT))]);
}

function nameOutcome({ user, id }: Omit<OutcomeRow, 'outcome'>): string {
  return `${user}\0${id}`;
}

function distinct<T>(items: readonly T[], nameOf: (item: T) => string, known: ReadonlyMap<string, unknown>): T[] {
  const found = new Map<string, T>();
  for (const item of items) if (!known.has(nameOf(item))) found.set(nameOf(item), item);
  return [...found.values()];
}

function columnsOf<T>(rows: readonly T[], ...names: (keyof T)[]): unknown[][] {
  return names.map((name) => rows.map((row) => row[name]));
}

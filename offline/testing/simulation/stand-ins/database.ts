// The server's tables in memory, for one space. It knows the server's statements by sight and decides nothing.
import type { Database } from '../backend';

interface StoredRecord {
  collection: string;
  key: string;
  version: number;
  data: string | null;
}

interface Upload {
  size: number;
  done: boolean;
  received: number;
  draft: string | null;
}

const NOT_BEGUN = { received: 0, draft: null };

const createTables = () => ({
  version: 0,
  commits: new Map<number, string>(),
  records: new Map<string, StoredRecord>(),
  outcomes: new Map<string, string>(),
  putBacks: new Map<string, { collection: string; key: string; path: string; version: number }>(),
  uploads: new Map<string, Upload>(),
  /** The bytes of each draft, which here has no gaps. */
  drafts: new Map<string, Buffer>(),
  files: new Map<string, { bytes: Buffer; sha256: string }>(),
});
type Tables = ReturnType<typeof createTables>;

/** Rows are replaced and never changed, so copies share them. */
function copyOf(tables: Tables): Tables {
  const parts = Object.entries(tables).map(([name, part]) => [
    name,
    part instanceof Map ? new Map<any, any>(part) : part,
  ]);
  return Object.fromEntries(parts);
}

function lostOf({ commits }: Tables, versions: string[], tokens: string[]): string[] {
  return versions.flatMap((version, at) =>
    commits.get(Number(version)) === tokens[at] ? [] : `${version}.${tokens[at]}`,
  );
}

/** Gets the parameters after the first, which is always the space. */
type Statement = (tables: Tables, ...params: any[]) => unknown;

const STATEMENTS: [RegExp, Statement][] = [
  [/^(CREATE|ALTER|DO|INSERT INTO haversack_sizes) |pg_advisory_xact_lock|haversack_format|SAVEPOINT/, () => {}],
  [/^SELECT \* FROM haversack_shapes/, () => {}],
  [/^INSERT INTO haversack_spaces/, ({ version }) => [{ version }]],
  [
    /^WITH written/,
    (tables, records, outcomes, _sizes, versions: number[], token, version) => {
      for (const row of JSON.parse(records)) tables.records.set(`${row.collection}/${row.key}`, row);
      for (const { user, id, outcome } of JSON.parse(outcomes)) tables.outcomes.set(`${user}/${id}`, outcome);
      for (const each of versions) tables.commits.set(each, token);
      tables.version = version;
    },
  ],
  [
    /AS fetched$/,
    (
      tables,
      collections: string[],
      keys: string[],
      users: string[],
      ids: string[],
      _users,
      _prefixes,
      versions,
      tokens,
    ) => {
      const rows = keys.flatMap((key, at) => tables.records.get(`${collections[at]}/${key}`) ?? []);
      const records = rows.map(({ collection, key, version, data }) => [collection, key, version, data]);
      const outcomes = ids
        .map((id, at) => [users[at], id, tables.outcomes.get(`${users[at]}/${id}`)])
        .filter(([, , text]) => text);
      return [{ fetched: JSON.stringify({ records, outcomes, lost: lostOf(tables, versions, tokens) }) }];
    },
  ],
  [/^SELECT token FROM haversack_commits/, ({ commits }, version) => [{ token: commits.get(version) }]],
  [/AS mark FROM unnest/, (tables, versions, tokens) => lostOf(tables, versions, tokens).map((mark) => ({ mark }))],
  [/AS data, version FROM haversack_records/, ({ records }, name, key) => [records.get(`${name}/${key}`) ?? []].flat()],
  [
    /^INSERT INTO haversack_records/,
    ({ records }, rows) => {
      for (const row of JSON.parse(rows)) records.set(`${row.collection}/${row.key}`, row);
    },
  ],
  [
    /^WITH candidates/,
    ({ version: head, commits, records }, name, after, then, limit, counts) => {
      const all = [...records.values()].filter(({ collection }) => collection === name);
      const rows = all
        .filter(({ version }) => version > after)
        .sort((a, b) => a.version - b.version)
        .slice(0, limit)
        .map(({ key, version, data }) => [key, version, data]);
      const [token, tokenThen] = [commits.get(head) ?? '', commits.get(then) ?? ''];
      const remaining = counts ? all.length : null;
      return [
        {
          snapshot: JSON.stringify({
            head,
            pruned: 0,
            token,
            tokenThen,
            remaining,
            found: rows.length,
            weight: 0,
            rows,
          }),
        },
      ];
    },
  ],
  [
    /^INSERT INTO haversack_put_backs/,
    ({ putBacks }, collection, key, paths: string[], version) => {
      for (const path of paths) putBacks.set(`${collection}/${key}/${path}`, { collection, key, path, version });
    },
  ],
  [
    /FROM haversack_put_backs/,
    ({ putBacks }, name, key) => [...putBacks.values()].filter((row) => row.collection === name && row.key === key),
  ],
  [
    /^SELECT id, size FROM haversack_uploads/,
    ({ uploads }, user, ids: string[]) =>
      ids.map((id) => ({ id, ...uploads.get(`${user}/${id}`) })).filter(({ done }) => done),
  ],
  [
    /^INSERT INTO haversack_uploads/,
    ({ uploads }, id, user, size) => {
      if (uploads.get(`${user}/${id}`)?.size !== size)
        uploads.set(`${user}/${id}`, { size, done: false, ...NOT_BEGUN });
    },
  ],
  [/^SELECT size, received, draft/, ({ uploads }, id, user) => [uploads.get(`${user}/${id}`) ?? []].flat()],
  [
    /^WITH advanced/,
    ({ uploads, drafts }, id, user, size, offset, draft, piece, length) => {
      const upload = uploads.get(`${user}/${id}`);
      if (!upload || upload.done || upload.size !== size || upload.received !== offset || upload.draft !== draft)
        return;
      uploads.set(`${user}/${id}`, { ...upload, received: offset + length, draft: draft ?? piece });
      if (draft === null) return [{}];
      drafts.set(draft, Buffer.concat([drafts.get(draft)!, drafts.get(piece)!]));
      return [drafts.delete(piece)];
    },
  ],
  [
    /^UPDATE haversack_uploads SET done = true/,
    ({ uploads }, id, user, size) => {
      if (uploads.get(`${user}/${id}`)?.size === size) uploads.set(`${user}/${id}`, { size, done: true, ...NOT_BEGUN });
    },
  ],
  [
    /^UPDATE haversack_uploads SET received = 0/,
    ({ uploads }, id, user, draft) => {
      const upload = uploads.get(`${user}/${id}`);
      if (upload && upload.draft === draft) uploads.set(`${user}/${id}`, { ...upload, ...NOT_BEGUN });
    },
  ],
  [
    /^INSERT INTO haversack_chunks/,
    ({ drafts }, key, _start, bytes) =>
      void drafts.set(key, Buffer.concat([drafts.get(key) ?? Buffer.alloc(0), bytes])),
  ],
  [/^SELECT string_agg/, ({ drafts }, key, start, end) => [{ bytes: drafts.get(key)?.subarray(start, end) }]],
  [/^DELETE FROM haversack_chunks/, ({ drafts }, key) => void drafts.delete(key)],
  [
    /^SELECT id, size, sha256/,
    ({ files }, ids: string[]) =>
      ids.flatMap((id) => {
        const file = files.get(id);
        return file ? { id, size: file.bytes.length, sha256: file.sha256, key: null } : [];
      }),
  ],
  [/^WITH renewed/, () => {}],
  [
    /^INSERT INTO haversack_files/,
    ({ files, drafts }, id, key, _size, sha256) => [
      files.set(id, { bytes: drafts.get(key) ?? Buffer.alloc(0), sha256 }),
    ],
  ],
  [
    /^SELECT substring/,
    ({ files }, id, start, length) => [{ bytes: files.get(id)?.bytes.subarray(start, start + length) }],
  ],
];

const recognised = new Map<string, Statement | undefined>();

export function createMemoryDatabase(): Database {
  let tables = createTables();
  let savepoint = tables;
  async function query<T>(sql: string, [, ...params]: unknown[] = []): Promise<{ rows: T[] }> {
    if (sql.startsWith('SAVEPOINT')) savepoint = copyOf(tables);
    if (sql.startsWith('ROLLBACK TO')) tables = copyOf(savepoint);
    if (!recognised.has(sql)) recognised.set(sql, STATEMENTS.find(([pattern]) => pattern.test(sql))?.[1]);
    const statement = recognised.get(sql);
    if (!statement) throw new Error(`The simulation's database does not know this statement: ${sql}`);
    return { rows: (statement(tables, ...params) ?? []) as T[] };
  }
  return {
    location: {
      query,
      transaction(run) {
        const before = copyOf(tables);
        return run({ query }).catch((error) => {
          tables = before;
          throw error;
        });
      },
      listen: async () => async () => {},
    },
    async backUp() {
      const backup = copyOf(tables);
      return async () => {
        tables = copyOf(backup);
      };
    },
  };
}

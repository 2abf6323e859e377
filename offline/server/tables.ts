/** With the hash of a space's name, the advisory lock on its attachments. */
export const FILES_LOCK = 1_751_217_783;

/** Fills `haversack_sizes` for some records. An attachment counts for each record that holds it. */
export function countSizes(where: string): string {
  return `INSERT INTO haversack_sizes SELECT space, collection, count(data), coalesce(sum(
      octet_length(CASE WHEN data IS NOT NULL THEN coalesce(text, data::text) END) + CASE WHEN files = '[]' THEN 0 ELSE (
        SELECT coalesce(sum(coalesce(
          (SELECT octet_length(bytes) FROM haversack_files f WHERE f.space = r.space AND f.id = held),
          (SELECT size FROM haversack_objects o WHERE o.space = r.space AND o.id = held))), 0)
        FROM jsonb_array_elements_text(files) AS held) END), 0)
    FROM haversack_records r WHERE ${where} GROUP BY space, collection`;
}

/** Step n takes the tables from format n to n + 1. A released step never changes; add another. */
export const STEPS: string[][] = [
  [
    // `version` numbers a space's writes. Deletions up to `pruned` are forgotten.
    `CREATE TABLE haversack_spaces (
      space text COLLATE "C" PRIMARY KEY, version bigint NOT NULL DEFAULT 0, pruned bigint NOT NULL DEFAULT 0)`,
    // A random token for each commit. A cursor names one, which shows up a history that was restored and went on.
    `CREATE TABLE haversack_commits (
      space text COLLATE "C", version bigint, token text NOT NULL, PRIMARY KEY (space, version))`,
    // A record with no data is a tombstone. `weight` is its share of a page.
    `CREATE TABLE haversack_records (
      space text COLLATE "C", collection text COLLATE "C", key text COLLATE "C", version bigint NOT NULL,
      data jsonb, search text NOT NULL, files jsonb NOT NULL, weight integer NOT NULL,
      written_at timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (space, collection, key))`,
    // Every row passes the condition. It keeps a search by key off this index, which for a collection that has just
    // grown looks as cheap to the planner, and reads all its records.
    'CREATE INDEX haversack_records_by_version ON haversack_records (space, collection, version) WHERE version > 0',
    // What became of each mutation, for when it is sent again.
    `CREATE TABLE haversack_outcomes (
      space text COLLATE "C", user_id text COLLATE "C", id text COLLATE "C", outcome text NOT NULL,
      PRIMARY KEY (space, user_id, id))`,
    // Which records a user was ever given, in collections with canRead. Only those are named when they go.
    `CREATE TABLE haversack_deliveries (
      space text COLLATE "C", collection text COLLATE "C", user_id text COLLATE "C", key text COLLATE "C",
      PRIMARY KEY (space, collection, user_id, key))`,
    `CREATE TABLE haversack_files (
      space text COLLATE "C", id text COLLATE "C", bytes bytea NOT NULL,
      written_at timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (space, id))`,
    // The files that a user was asked for, and whether they came.
    `CREATE TABLE haversack_uploads (
      space text COLLATE "C", id text COLLATE "C", user_id text COLLATE "C", size bigint NOT NULL,
      done boolean NOT NULL DEFAULT false, written_at timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (space, id, user_id))`,
  ],
  [
    // jsonb sorts an object's keys, so a record is also kept as it was written.
    'ALTER TABLE haversack_records ADD COLUMN text text, ADD COLUMN text_version bigint',
  ],
  [
    // Uncompressed, so that a range can be read without all that precedes it.
    'ALTER TABLE haversack_files ADD COLUMN sha256 text, ALTER COLUMN bytes SET STORAGE EXTERNAL',
    'ALTER TABLE haversack_uploads ADD COLUMN received bigint NOT NULL DEFAULT 0, ADD COLUMN draft text COLLATE "C"',
    // The bytes of uploads under way, and of files too large for one value.
    `CREATE TABLE haversack_chunks (
      space text COLLATE "C", key text COLLATE "C", start bigint, bytes bytea NOT NULL,
      written_at timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (space, key, start))`,
    'ALTER TABLE haversack_chunks ALTER COLUMN bytes SET STORAGE EXTERNAL',
    // Files in chunks or in the store. A row has no id while its object is being written, or once it is discarded.
    // They are not in `haversack_files`, where a process of format 1 would serve them as empty.
    `CREATE TABLE haversack_objects (
      space text COLLATE "C", key text COLLATE "C", id text COLLATE "C", size bigint NOT NULL, sha256 text NOT NULL,
      in_store boolean NOT NULL, discarded boolean NOT NULL DEFAULT false,
      written_at timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (space, key), UNIQUE (space, id))`,
    // Such a process does not know that their ids are taken. It would let a user claim one with any bytes.
    `CREATE OR REPLACE FUNCTION haversack_guard_file() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
     BEGIN
       PERFORM pg_advisory_xact_lock(${FILES_LOCK}, hashtext(NEW.space));
       PERFORM FROM haversack_objects o
         WHERE o.space = NEW.space AND o.id = NEW.id AND o.sha256 <> encode(sha256(NEW.bytes), 'base64');
       IF FOUND THEN RETURN NULL; END IF;
       RETURN NEW;
     END $$`,
    `CREATE TRIGGER haversack_guard_file BEFORE INSERT ON haversack_files
      FOR EACH ROW WHEN (NEW.sha256 IS NULL) EXECUTE FUNCTION haversack_guard_file()`,
  ],
  [
    // The fields that were sent again after a restore, as JSON paths, and the space's version when that last happened.
    `CREATE TABLE haversack_put_backs (
      space text COLLATE "C", collection text COLLATE "C", key text COLLATE "C", path text COLLATE "C",
      version bigint NOT NULL, PRIMARY KEY (space, collection, key, path))`,
  ],
  [
    // `shape` is the collection's version at the write. `birth` has a deleted record's number, and who made it when.
    'ALTER TABLE haversack_records ADD COLUMN shape integer, ADD COLUMN birth text',
    // `base` is the shape of the rows that have none. Those below `migrated` are gone, and a process below `fence`
    // may not go on. `rules` lists those that the stored records are known to keep.
    `CREATE TABLE haversack_shapes (
      collection text COLLATE "C" PRIMARY KEY, base integer, fence integer NOT NULL DEFAULT 0,
      migrated integer NOT NULL DEFAULT 0, rules text[] NOT NULL DEFAULT '{}')`,
    `CREATE TABLE haversack_counters (
      space text COLLATE "C", collection text COLLATE "C", field text COLLATE "C", last bigint NOT NULL,
      PRIMARY KEY (space, collection, field))`,
    // The scopes that cursors name, so that a change of scope can be answered with the difference.
    `CREATE TABLE haversack_scopes (
      space text COLLATE "C", id text COLLATE "C", scope text NOT NULL,
      written_at timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (space, id))`,
    `CREATE TABLE haversack_history (
      space text COLLATE "C", collection text COLLATE "C", key text COLLATE "C", version bigint, shape integer NOT NULL,
      user_id text, before text, after text, files jsonb NOT NULL, lineage jsonb,
      written_at timestamptz NOT NULL DEFAULT clock_timestamp(), PRIMARY KEY (space, collection, key, version))`,
    `CREATE TABLE haversack_refusals (
      space text COLLATE "C", user_id text COLLATE "C", id text COLLATE "C", entry text NOT NULL,
      written_at timestamptz NOT NULL DEFAULT clock_timestamp(), PRIMARY KEY (space, user_id, id))`,
    // The calls of afterWrite that are owed. A process that is making one keeps putting off its `due`.
    `CREATE TABLE haversack_after_writes (
      space text COLLATE "C", id text COLLATE "C", collection text COLLATE "C" NOT NULL, version bigint NOT NULL,
      call text NOT NULL, tries integer NOT NULL DEFAULT 0, due timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (space, id))`,
    'CREATE INDEX haversack_after_writes_by_due ON haversack_after_writes (due, version)',
    // A field's values, through any lists on the way, as `keysAt` finds them. Each is hashed with its space, which keeps
    // an index entry short, and one space's lookups away from another's rows.
    `CREATE OR REPLACE FUNCTION haversack_terms(space text, data jsonb, path text[]) RETURNS text[]
     LANGUAGE plpgsql IMMUTABLE STRICT AS $$
     DECLARE
       items jsonb[] := ARRAY[data]; depths integer[] := '{1}'; place integer := 0;
       item jsonb; depth integer; term text; terms text[] := '{}';
     BEGIN
       WHILE place < cardinality(items) LOOP
         place := place + 1; item := coalesce(items[place] -> '$set', items[place]); depth := depths[place];
         IF jsonb_typeof(item) = 'array' THEN
           FOR i IN 0 .. jsonb_array_length(item) - 1 LOOP
             items := array_append(items, item -> i); depths := array_append(depths, depth);
           END LOOP;
         ELSIF depth <= cardinality(path) THEN
           items := array_append(items, item -> path[depth]); depths := array_append(depths, depth + 1);
         ELSE
           term := coalesce(item ->> '$date', item ->> '$bigint', item #>> '{}');
           IF term <> '' THEN
             terms := array_append(terms, left(encode(sha256(convert_to(space || '/' || term, 'UTF8')), 'base64'), 22));
           END IF;
         END IF;
       END LOOP;
       RETURN terms;
     END $$`,
    // The moment that ISO text with an offset stands for, or NULL for any other text.
    `CREATE OR REPLACE FUNCTION haversack_instant(value text) RETURNS timestamptz LANGUAGE plpgsql IMMUTABLE STRICT AS $$
     BEGIN
       IF value !~ '^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:.]{5,18}(Z|[+-][0-9]{2}:?[0-9]{2})$' THEN RETURN NULL; END IF;
       BEGIN RETURN value::timestamptz; EXCEPTION WHEN data_exception THEN RETURN NULL; END;
     END $$`,
  ],
  [
    'ALTER TABLE haversack_spaces ADD COLUMN pruned_at timestamptz NOT NULL DEFAULT now()',
    'ALTER TABLE haversack_outcomes ADD COLUMN written_at timestamptz NOT NULL DEFAULT now()',
    // The mutations `prefix:first` to `prefix:last` were applied.
    `CREATE TABLE haversack_runs (
      space text COLLATE "C", user_id text COLLATE "C", prefix text COLLATE "C", first bigint, last bigint NOT NULL,
      PRIMARY KEY (space, user_id, prefix, first))`,
    `CREATE TABLE haversack_sizes (
      space text COLLATE "C", collection text COLLATE "C", records bigint NOT NULL, bytes bigint NOT NULL,
      PRIMARY KEY (space, collection))`,
    countSizes('true'),
  ],
];

export const CREATE_FORMAT_TABLE = 'CREATE TABLE IF NOT EXISTS haversack_format (format integer PRIMARY KEY)';

/** Selects a record's JSON. During a deploy, a process of format 1 may have written `data` and left `text` behind. */
export const RECORD_TEXT = 'CASE WHEN text_version = version THEN text ELSE data::text END';

/** Whether a row was written at least `$2` milliseconds ago. */
export const IS_OLD = 'extract(epoch FROM now() - written_at) * 1000 >= $2::float8';

/** Any number will do, as long as every process uses the same. */
export const MIGRATION_LOCK = 1_751_217_782;

// A view of each collection with a typed column for each field, for reports.
import { createHash } from 'node:crypto';
import { everyChildOf, isGroup, isMomentText, recordShapeOf, type Shape } from '../../../model/internal';
import type { Collection } from '../collections';
import { jsonOf, numberOf, textOf } from '../queries/columns';
import type { Backend } from '../space';
import { MIGRATION_LOCK } from '../tables';
import { block, identifier, isDenied, literal } from './sql-text';

const MAX_NAME_BYTES = 63;
const MAX_COLUMNS = 500;
const LOCK_MS = 2000;

const hash = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 8);

/** PostgreSQL would cut a long name off, and two could then be the same. */
function toName(name: string): string {
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  const letters = [...name];
  while (Buffer.byteLength(letters.join('')) > MAX_NAME_BYTES - 9) letters.pop();
  return `${letters.join('')}_${hash(name)}`;
}

/** A value of another type than its schema's, as from before a change, is NULL and fails no report. */
function toColumn({ schema }: Collection, field: string, shape: Shape): string {
  const value = jsonOf(field, literal);
  const text = textOf(value);
  const types = shape.type === 'enum' ? [...new Set(shape.options.map((option) => typeof option))] : [shape.type];
  const [type] = types.length === 1 ? types : ['string'];
  if (type === 'date' || isMomentText(schema, field)) return `haversack_instant(${text})`;
  if (type === 'number' || shape.kind === 'bigint') return numberOf(value);
  if (type === 'boolean') return `CASE WHEN jsonb_typeof(${value}) = 'boolean' THEN ${value}::boolean END`;
  if (type !== 'string') return `nullif(coalesce(${value} -> '$file', ${value} -> '$set', ${value}), 'null')`;
  return shape.format === 'date'
    ? `(haversack_instant(${text} || 'T00:00:00Z') AT TIME ZONE 'UTC')::date`
    : `replace(${text}, U&'\\F8FFf8ff', U&'\\F8FF')`;
}

function columnsOf(collection: Collection): Map<string, string> {
  const columns = new Map<string, string>();
  const add = (name: string, sql: string): void =>
    void (columns.has(toName(name)) || columns.size > MAX_COLUMNS || columns.set(toName(name), sql));
  const visit = (shape: Shape, path: string[]): void => {
    const name = [path.join('_'), path.join('.')].find((each) => !columns.has(toName(each))) ?? `${path.join('.')}_`;
    if (!isGroup(shape) || (shape.recursive && path.length > 0)) add(name, toColumn(collection, path.join('.'), shape));
    else for (const [name, child] of everyChildOf(shape)) if (/^[^.\0]+$/.test(name)) visit(child, [...path, name]);
  };
  for (const column of ['space', 'key', 'data']) add(`_${column}`, column);
  const shape = recordShapeOf(collection.schema);
  if (shape) visit(shape, []);
  return columns;
}

/**
 * It does nothing if the view is as it should be, and keeps its grants if columns were only added at the end.
 * @param level what to raise if the view stays as it was, since a report is reading it or another view rests on it
 */
export function createViewSql(collection: Collection, level: 'WARNING' | 'EXCEPTION'): string {
  const name = identifier(toName(`haversack_view_${collection.name}`));
  const columns = Array.from(columnsOf(collection), ([column, sql]) => `${sql} AS ${identifier(column)}`);
  const view = `VIEW ${name} AS SELECT\n    ${columns.join(',\n    ')}
    FROM haversack_records WHERE collection = ${literal(collection.name)} AND data IS NOT NULL`;
  const note = literal(`haversack ${hash(view)}`);
  return block(`IF obj_description(to_regclass(${literal(name)}), 'pg_class') = ${note} THEN RETURN; END IF;
  PERFORM pg_advisory_xact_lock(${MIGRATION_LOCK});
  SET LOCAL lock_timeout = ${LOCK_MS};
  BEGIN CREATE OR REPLACE ${view};
  EXCEPTION WHEN invalid_table_definition THEN DROP VIEW ${name}; CREATE ${view};
  END;
  COMMENT ON VIEW ${name} IS ${note};
  IF current_setting('server_version_num')::integer >= 150000 THEN
    EXECUTE ${literal(`ALTER VIEW ${name} SET (security_invoker = true)`)};
  END IF;
  EXCEPTION WHEN lock_not_available OR dependent_objects_still_exist THEN
    RAISE ${level} 'The view % has been left as it was: %', ${literal(name)}, SQLERRM;`);
}

/** The server works without them, so one that cannot be made stops nothing. */
export async function createViews({ database, collections, onError }: Backend): Promise<void> {
  for (const collection of collections.values())
    await database.query(createViewSql(collection, 'EXCEPTION')).catch((error) => isDenied(error) || onError(error));
}

// What one user may see and write of one collection.
import { mapField, toTerm } from '../../../model/internal';
import { isPlainObject } from '../../../runtime/internal';
import type { Row } from '../../protocol/messages';
import type { Collection } from '../collections';
import { badOption, RefusedError } from '../errors';
import type { Session } from '../options';
import { commonPart, revertEach } from './older-shape';

/** A record must have one of the terms in each of the fields. An empty list lets every record in. */
export type Conditions = [field: string, terms: string[]][];

export interface View {
  collection: Collection;
  hidden: string[];
  /** The fields that can be seen, and not written. */
  readOnly: string[];
  scope: Conditions;
}

export async function readView(collection: Collection, session: Session | undefined): Promise<View> {
  const view: View = { collection, hidden: [], readOnly: [], scope: [] };
  if (!session) return view;
  for (const [field, { canRead, canWrite } = {}] of Object.entries(collection.fields ?? {})) {
    if (canRead && !(await canRead(session))) view.hidden.push(field);
    else if (canWrite && !(await canWrite(session))) view.readOnly.push(field);
  }
  const scope = collection.scope ? await collection.scope(session) : true;
  if (scope === true) return view;
  if (scope && !isPlainObject(scope))
    throw badOption(`The scope of "${collection.name}" must be an object, true or false.`);
  for (const [field, given] of Object.entries(scope || { [collection.keyField]: [] })) {
    const values: unknown[] = given instanceof Set ? [...given] : [given].flat();
    view.scope.push([field, values.flatMap((value) => ((value ?? '') === '' ? [] : toTerm(value)))]);
  }
  return view;
}

/** Whether the user may lack records that the server has. */
export function isGuarded({ collection, scope }: View): boolean {
  return collection.canRead !== undefined || scope.length > 0;
}

export function withoutFields<R extends Row | undefined>(record: R, fields: readonly string[]): R {
  return fields.reduce((rest, field) => mapField(rest, field.split('.'), () => undefined), record);
}

/** A record as it leaves the server. `version` is that of the device that gets it. */
export function present<R extends Row | undefined>(view: View, record: R, version?: number): R {
  const { collection, hidden } = view;
  const shown = withoutFields(record, hidden);
  if (!shown || !isOlder(collection, version)) return shown;
  return withoutFields(commonPart(revertEach(view, shown, version as number)) as R, hidden);
}

export function isOlder({ revert, version: latest }: Collection, version = latest): boolean {
  return revert !== undefined && version < latest;
}

/** Refuses to filter, sort or add up by a field that is hidden, lies in a hidden one, or holds one. */
export function assertShown({ collection, hidden }: View, field: string): void {
  // PostgreSQL reads more than plain digits as an item's index.
  const withoutIndexes = field.split('.').filter((name) => !/^\s*[+-]?\d+\s*$/.test(name));
  const meets = (a: string, b: string): boolean => `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`);
  if (hidden.some((each) => meets(each, field) || meets(each, withoutIndexes.join('.'))))
    throw new RefusedError('sync/forbidden', `You may not see all of "${field}" in "${collection.name}".`);
}

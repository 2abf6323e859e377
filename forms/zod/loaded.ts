// The record that a form was given, and which piece of it each part stands for.
import { getOwn, isPlainObject } from '../../runtime/internal';
import type { Built, FormNode } from '../node-types';
import { schemaOf } from './plan';

export interface Loaded {
  /** As it was given. */
  stored: unknown;
  /** The same, taken back through the schema's codecs. */
  input: unknown;
}

const indexes = /* @__PURE__ */ new WeakMap<readonly Built[], Map<FormNode, number>>();

/** A list's confirmed rows are the record's, in its order. */
function indexInRecord(row: FormNode, list: FormNode): number | undefined {
  const rows = list.state?.confirmed() as readonly Built[];
  const known = indexes.get(rows) ?? new Map(rows.map(({ node }, index) => [node, index]));
  indexes.set(rows, known);
  return known.get(row);
}

/** What `record` has in the place of `node`. Inside a part that it lacks, that is the part's default. */
export function pieceOf(node: FormNode, record: unknown): unknown {
  const { parent } = node;
  if (!parent) return record;
  const own = pieceOf(parent, record);
  const holder = own === undefined ? schemaOf(parent).shape().preset?.() : own;
  if (parent.createRow) return Array.isArray(holder) ? holder[indexInRecord(node, parent) ?? -1] : undefined;
  return isPlainObject(holder) ? getOwn(holder, schemaOf(node).key) : undefined;
}

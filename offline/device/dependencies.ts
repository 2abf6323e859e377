import { getOwn, isPlainObject } from '../../runtime/internal';
import { filesIn } from '../protocol/attachments';
import { addressOf, filesAddedBy, type LocalEdit } from './edits';
import type { Entry } from './entries';
import type { Rules } from './rules';

/** Fields that hold other records' keys, as `{ collection: { field: otherCollection } }`. */
export type References = Record<string, Record<string, string>>;

/** A key this long is not the same in two collections by chance. */
const DISTINCTIVE_LENGTH = 16;

/** The values in a record that could be keys, each with the fields that hold it. */
type Mentions = Map<string, string[]>;

const found = /* @__PURE__ */ new WeakMap<LocalEdit, Mentions>();

function mentionsIn(edit: LocalEdit): Mentions {
  const mentions: Mentions = found.get(edit) ?? new Map();
  if (found.has(edit)) return mentions;
  const visit = (value: unknown, field: string): void => {
    if (typeof value === 'string' || typeof value === 'number') {
      const text = String(value);
      if (field === 'id' && text.length < DISTINCTIVE_LENGTH) return;
      if (!mentions.get(text)?.push(field)) mentions.set(text, [field]);
    } else if (isPlainObject(value)) {
      for (const [name, item] of Object.entries(value)) {
        if (name.length >= DISTINCTIVE_LENGTH) visit(name, field);
        visit(item, name);
      }
    } else if (Array.isArray(value) || value instanceof Set || value instanceof Map)
      for (const item of value) visit(item, field);
  };
  visit([edit.before, edit.after], '');
  found.set(edit, mentions);
  return mentions;
}

/**
 * Entries that stay behind, and what may not pass them: an edit of the same record, one that names a record which they
 * make, the deletion of a record that they name, the removal of a file that they attach elsewhere, and what a model ties to them.
 */
export class Dependencies {
  readonly #edited = new Map<string, Entry>();
  readonly #made = new Map<string, [LocalEdit, Entry][]>();
  readonly #attached = new Map<string, Entry>();
  /** For each of a model's ties, the latest entry of each record that has it. */
  readonly #tied = new Map<string, Map<string, Entry>>();
  readonly #entries: Entry[] = [];

  constructor(
    readonly rules: ReadonlySet<Rules>,
    readonly references: References = {},
  ) {}

  add(entry: Entry): void {
    this.#entries.push(entry);
    for (const edit of entry.edits) {
      if (!this.#edited.has(addressOf(edit))) this.#edited.set(addressOf(edit), entry);
      if (!edit.before && !this.#made.get(edit.key)?.push([edit, entry])) this.#made.set(edit.key, [[edit, entry]]);
      for (const id of filesAddedBy(edit).keys()) this.#attached.set(id, entry);
      for (const rules of this.rules)
        for (const tie of rules.tiesFrom(edit))
          this.#tied.set(tie, (this.#tied.get(tie) ?? new Map()).set(addressOf(edit), entry));
    }
  }

  /** The entry that this one must wait for, if there is one. */
  holdsUp(entry: Entry): Entry | undefined {
    if (this.#entries.length > 0) for (const cause of this.causesOf(entry)) return cause;
  }

  /** The entries that this one must wait for. Of several that edit one record, some may be left out. */
  *causesOf({ edits }: Entry): Generator<Entry> {
    for (const edit of edits) {
      const earlier = this.#edited.get(addressOf(edit));
      if (earlier) yield earlier;
      for (const text of this.#made.size > 0 ? mentionsIn(edit).keys() : [])
        for (const [other, entry] of this.#made.get(text) ?? []) if (this.#names(edit, other)) yield entry;
      const left = this.#attached.size > 0 ? filesIn(edit.after) : undefined;
      for (const id of left ? filesIn(edit.before).keys() : [])
        if (!left?.has(id) && this.#attached.has(id)) yield this.#attached.get(id) as Entry;
      for (const entry of edit.after ? [] : this.#entries)
        if (entry.edits.some((other) => this.#names(other, edit))) yield entry;
      for (const rules of this.#tied.size > 0 ? this.rules : [])
        for (const tie of rules.tiesTo(edit)) yield* this.#tied.get(tie)?.values() ?? [];
    }
  }

  /** A number could be a quantity, so it names a record only in a field such as `site`, `siteId` or a declared one. */
  #names(edit: LocalEdit, { collection, key }: LocalEdit): boolean {
    for (const rules of this.rules) if (rules.refers(edit, collection, key)) return true;
    const fields = mentionsIn(edit).get(key);
    if (!fields || Number.isNaN(Number(key))) return fields !== undefined;
    const declared = getOwn(this.references, edit.collection) ?? {};
    return fields.some(
      (field) =>
        getOwn(declared, field) === collection ||
        /.(Id|ID|_id)s?$/.test(field) ||
        (field.length > 2 && collection.toLowerCase().startsWith(field.toLowerCase().replace(/y$/, ''))),
    );
  }
}

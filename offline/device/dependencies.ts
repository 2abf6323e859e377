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
 * make, the deletion of a record that they name, and the removal of a file that they attach elsewhere.
 */
export class Dependencies {
  readonly #edited = new Map<string, Entry>();
  readonly #made = new Map<string, [LocalEdit, Entry][]>();
  readonly #attached = new Map<string, Entry>();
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
    }
  }

  /** The entry that this one must wait for, if there is one. */
  holdsUp({ edits }: Entry): Entry | undefined {
    if (this.#entries.length === 0) return;
    for (const edit of edits) {
      const entry = this.#edited.get(addressOf(edit)) ?? this.#makerOfNamed(edit) ?? this.#userOfRemoved(edit);
      if (entry) return entry;
    }
  }

  #makerOfNamed(edit: LocalEdit): Entry | undefined {
    if (this.#made.size === 0) return;
    for (const text of mentionsIn(edit).keys()) {
      const made = this.#made.get(text)?.find(([other]) => this.#names(edit, other));
      if (made) return made[1];
    }
  }

  #userOfRemoved(edit: LocalEdit): Entry | undefined {
    const left = this.#attached.size > 0 ? filesIn(edit.after) : undefined;
    for (const id of left ? filesIn(edit.before).keys() : [])
      if (!left?.has(id) && this.#attached.has(id)) return this.#attached.get(id);
    if (!edit.after) return this.#entries.find(({ edits }) => edits.some((other) => this.#names(other, edit)));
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

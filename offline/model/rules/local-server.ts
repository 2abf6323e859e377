import { firstNumberOf, generate, isProvisionalKey, shapeOfField } from '../../../model/internal';
import type { Draft } from '../../device/draft';
import type { LocalEdit } from '../../device/edits';
import type { Replica } from '../../device/replica';
import type { Row } from '../../protocol/messages';
import { ALIASES, rekeyEdit } from '../rekey';
import type { Table, Tables } from '../table';
import type { Consequence } from './sketch';

/** Does for a model with no `sync` what a server would: it numbers, stamps and cascades. */
export class LocalServer {
  /** The last number of each sequence, as far as this tab knows. */
  readonly #numbers = new Map<Table, Map<string, number>>();
  /** The keys that are replaced in memory, and not yet in storage. */
  readonly #unsaved = new Map<Table, [string, string][]>();
  #isSaving = false;

  constructor(
    readonly tables: Tables,
    readonly replica: Replica,
    readonly user: () => string | undefined,
  ) {}

  complete(written: LocalEdit[], consequences: readonly Consequence[]): LocalEdit[] {
    const cascaded = consequences
      .filter(({ table }) => table.isLocal)
      .map(({ table, key, before, after }) => ({
        collection: table.name,
        version: table.model.version,
        key,
        before,
        after,
      }));
    const edits = [...written, ...cascaded];
    const local = (edit: LocalEdit): Table | undefined => {
      const table = this.tables.get(edit.collection);
      return table?.isLocal ? table : undefined;
    };
    if (!edits.some(local)) return written;
    // The numbers that the write brings itself come first, so that none is given twice.
    for (const edit of edits) this.#noteNumbers(local(edit), edit.after);
    for (const edit of edits) this.#assignKey(local(edit), edit.key);
    const stamps = new Map<string, Row>();
    return edits.map((given) => {
      const [table, edit] = [local(given), rekeyEdit(this.tables, given, ALIASES)];
      if (!table || table.model.generated.size === 0) return edit;
      // A later edit of the same write starts from what an earlier one was given.
      const address = `${table.name} ${edit.key}`;
      const earlier = edit.before && stamps.get(address);
      const before = earlier ? { ...edit.before, ...earlier } : edit.before;
      if (!edit.after) return { ...edit, before };
      const stamped = { ...earlier, ...this.#stamp(table, edit.after, !before) };
      stamps.set(address, stamped);
      return { ...edit, before, after: { ...edit.after, ...stamped } };
    });
  }

  #stamp(table: Table, record: Row, isNew: boolean): Row {
    const { model } = table;
    const stamps: Row = {};
    for (const [field, kind] of model.generated) {
      if (!kind.startsWith('updated') && (!isNew || record[field] !== undefined)) continue;
      const value = generate(model, field, kind === 'sequence' ? this.#next(table, field) : 0, this.user());
      if (value === undefined) continue;
      const { schema } = shapeOfField(model.schema, field) || {};
      const result = schema?.['~standard'].validate(value);
      if (result instanceof Promise) result.catch(() => {});
      stamps[field] = result && 'value' in result && !result.issues ? result.value : value;
    }
    return stamps;
  }

  #assignKey(table: Table | undefined, key: string): void {
    if (!table?.isProvisional(key) || table.records.aliases.has(key)) return;
    const number = String(this.#next(table, table.model.keyField));
    table.records.aliases.set(key, number);
    if (!this.#unsaved.get(table)?.push([key, number])) this.#unsaved.set(table, [[key, number]]);
  }

  #noteNumbers(table: Table | undefined, record: Row | undefined): void {
    if (!table || !record) return;
    for (const field of sequencesOf(table)) {
      const number = numberIn(record, field);
      if (number > this.#last(table, field)) this.#setLast(table, field, number);
    }
  }

  #next(table: Table, field: string): number {
    let number = this.#last(table, field) + 1;
    // Another tab's record may be here before its count is.
    while (field === table.model.keyField && table.records.current(String(number))) number++;
    this.#setLast(table, field, number);
    return number;
  }

  #last(table: Table, field: string): number {
    const numbers = this.#numbers.get(table) ?? new Map<string, number>();
    this.#numbers.set(table, numbers);
    if (!numbers.has(field)) {
      let last = firstNumberOf(table.model, field) - 1;
      for (const key of [...table.records.confirmed.keys(), ...table.records.queued.keys()])
        last = Math.max(last, numberIn(table.records.current(key), field));
      numbers.set(field, last);
    }
    const stored = this.replica.state.peek().collections.get(table.name)?.numbers?.[field] ?? 0;
    return Math.max(numbers.get(field) as number, stored);
  }

  #setLast(table: Table, field: string, number: number): void {
    this.#numbers.get(table)?.set(field, number);
    if (this.#isSaving) return;
    this.#isSaving = true;
    // The count keeps a deleted record's number from being given again. If this fails, the next write tries again.
    void this.replica
      .inTurn(() => {
        this.#isSaving = false;
        const moved = new Map(this.#unsaved);
        this.#unsaved.clear();
        return this.replica.commit((draft) => this.#planSave(draft, moved));
      })
      .catch(() => {});
  }

  #planSave(draft: Draft, unsaved: Map<Table, [string, string][]>): boolean {
    for (const [{ name }, numbers] of this.#numbers) {
      const info = draft.collection(name);
      for (const [field, number] of numbers)
        info.numbers = { ...info.numbers, [field]: Math.max(number, info.numbers?.[field] ?? 0) };
    }
    for (const [{ name }, moved] of unsaved) {
      const gone = moved.map(([key]): [string, null] => [key, null]);
      draft.addSegments(name, draft.collection(name).version, gone, { moved });
    }
    return true;
  }
}

function sequencesOf({ model }: Table): string[] {
  const fields = [...model.generated].flatMap(([field, kind]) => (kind === 'sequence' ? field : []));
  return model.numbersKeys ? [model.keyField, ...fields] : fields;
}

function numberIn(record: Row | undefined, field: string): number {
  const number = Math.floor(Number(record?.[field]));
  return Number.isSafeInteger(number) && !isProvisionalKey(number) ? number : 0;
}

import { correctStaged } from '../../device/corrections';
import type { LocalEdit } from '../../device/edits';
import type { Replica } from '../../device/replica';
import type { Rules } from '../../device/rules';
import { ALIASES, rekeyEdit } from '../rekey';
import { holds, type Table, type Tables } from '../table';
import { planAssignedKeys, planCascades, planRekey } from './answers';
import { Foresight } from './foresight';
import { judge } from './judge';
import { LocalServer } from './local-server';
import { areNumbersInDoubt, planNewNumbers, usesNumbers } from './reused-numbers';
import type { Address } from './sketch';
import { isStep } from './steps';
import { sparedFrom, tiesFrom, tiesTo } from './ties';

export interface ModelRules extends Rules {
  /** Leaves the database's memory as it would be without them. */
  end(): void;
}

export function createRules(tables: Tables, replica: Replica, user: () => string | undefined): ModelRules {
  const { memory } = replica;
  const foresight = new Foresight(tables, memory);
  const localServer = new LocalServer(tables, replica, user);
  const rekey = (edit: LocalEdit): LocalEdit => rekeyEdit(tables, edit, ALIASES);
  const isOutdated = (edit: LocalEdit): boolean => rekey(edit) !== edit;
  const aliasCounts = new Map<Table, number>();
  let isFirst = true;
  let isRepairing = false;

  function withTable<T>(edit: LocalEdit, ask: (table: Table, edit: LocalEdit) => T): T | undefined {
    const table = tables.get(edit.collection);
    return table && ask(table, edit);
  }

  /** Another tab may have stored an edit with an old key while this one stored the new key, or the other way round. */
  function repair(): void {
    if (isRepairing) return;
    isRepairing = true;
    const run = (): Promise<unknown> => {
      isRepairing = false;
      return replica.commit((draft) => planRekey(draft, tables, ALIASES));
    };
    // If storage is failing, the next write or sync reports it.
    replica.inTurn(run).catch(() => {});
  }

  /** Tells those who read a record by its old key. Returns whether any key has been replaced since the last time. */
  function announceAliases(): boolean {
    let hasNew = false;
    for (const table of tables.values()) {
      const { aliases } = table.keyTable.records;
      const { recordWatchers, statusWatchers } = table.records;
      const known = aliasCounts.get(table) ?? 0;
      if (aliases.size === known) continue;
      hasNew = true;
      aliasCounts.set(table, aliases.size);
      for (const key of [...aliases.keys()].slice(known)) {
        recordWatchers.notify(key);
        statusWatchers.notify(key);
      }
    }
    return hasNew;
  }

  const rules: ModelRules = {
    covers: (collection) => tables.has(collection),
    refers: ({ collection, before, after }, parent, key) =>
      (tables.get(collection)?.model.references ?? []).some(
        ({ field, to }) => to === parent && (holds(before, field, key) || holds(after, field, key)),
      ),
    tiesFrom: (edit) => withTable(edit, tiesFrom) ?? [],
    tiesTo: (edit) => withTable(edit, tiesTo) ?? [],
    sparedFrom: (edit) => withTable(edit, sparedFrom) ?? [],
    standsAlone: (edit) => withTable(edit, isStep) ?? false,
    usesNumbers: (edit) => withTable(edit, usesNumbers) ?? false,
    areNumbersInDoubt: () => areNumbersInDoubt(tables, replica.state.peek()),
    planRestored: (draft, collection, now) => planNewNumbers(draft, tables, collection, now),
    judge(checked, options) {
      const edits = checked.map(rekey);
      const { consequences, needsAll } = judge(tables, edits, options.atomic === true);
      if (needsAll) options.atomic = true;
      return localServer.complete(edits, consequences);
    },
    foresee() {
      const hasNewAliases = announceAliases();
      if (hasNewAliases) correctStaged(memory, undefined, rekey);
      let touched: Address[] | undefined = isFirst ? undefined : [];
      isFirst = false;
      for (const table of tables.values()) {
        const keys = table.records.touched();
        table.reindex(keys);
        if (!keys) touched = undefined;
        for (const key of keys ?? []) touched?.push({ table, key });
      }
      const needsRepair = (): boolean =>
        touched && !hasNewAliases
          ? touched.some(({ table, key }) => table.editsOf(key).some(([, edit]) => isOutdated(edit)))
          : [...memory.stored()].some(({ edits }) => edits.some(isOutdated));
      if (aliasCounts.size > 0 && needsRepair()) repair();
      foresight.update(touched);
    },
    planAnswers(draft, answered, mark) {
      planAssignedKeys(draft, tables, answered);
      planCascades(draft, tables, answered, mark);
    },
    end() {
      memory.change(() => {
        memory.rules.delete(rules);
        for (const { name, records } of tables.values()) {
          if ([...memory.rules].some((other) => other.covers(name))) continue;
          for (const key of records.foreseen.keys()) records.touch(key);
          records.foreseen.clear();
        }
      });
    },
  };
  return rules;
}

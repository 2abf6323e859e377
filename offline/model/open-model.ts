import type { Definitions, Model } from '../../model/index';
import { createScope, HaversackError, onCleanup } from '../../runtime/index';
import { getOwn, setOwn } from '../../runtime/internal';
import { Database } from '../database';
import type { Replica } from '../device/replica';
import { assertOptions, type OfflineStoreOptions, type SyncOptions } from '../options';
import type { Row } from '../protocol/messages';
import type { Strategy } from '../review/conflicts';
import { openStore } from '../store';
import type { OfflineStore } from '../types';
import { createLenientSchema } from './lenient-schema';
import { extendStore } from './model-store';
import { prepare } from './prepare';
import type { ModelRecord } from './record-types';
import { createRules } from './rules/index';
import { createTables, type Tables } from './table';
import type { ModelControls, OpenModel } from './types';

/** What one collection does differently from the rest of its model. */
export interface CollectionOptions<T> extends Pick<OfflineStoreOptions<T>, 'attachments' | 'attachmentBudget'> {
  strategy?: Strategy<T>;
}

export interface OpenModelOptions<D extends Definitions = Definitions>
  extends Pick<OfflineStoreOptions<Row>, 'database' | 'user' | 'persist' | 'attachments' | 'attachmentBudget'> {
  /** Without it, the device itself gives the generated fields and enforces the rules. */
  sync?: SyncOptions<Row>;
  collections?: { readonly [Name in keyof D]?: CollectionOptions<ModelRecord<D[Name]>> };
}

const CONTROLS = ['ready', 'sync', 'dispose'] satisfies (keyof ModelControls)[];

/**
 * Opens an offline store for each collection of a model.
 * @example
 * const db = openModel(model, { user, sync: { url: '/sync' } });
 * const open = db.orders.query({ where: { status: 'open' }, include: ['customer'], orderBy: 'customer.name' });
 */
export function openModel<D extends Definitions>(model: Model<D>, options?: OpenModelOptions<NoInfer<D>>): OpenModel<D>;
export function openModel(model: Model, options: OpenModelOptions = {}): ModelControls {
  const settings = readOptions(model, options);
  return createScope((dispose) => {
    const { replica, writer } = Database.open(options.database ?? 'default', options.user);
    // A rule spans collections, so no store takes a write until all have had their turn to load.
    const loaded = Promise.resolve().then(() => replica.inTurn(async () => {}));
    const tables = createTables(model, replica);
    const user = (): string | undefined => options.user ?? confirmedUser(replica, tables);
    const rules = createRules(tables, replica, user);
    replica.memory.change(() => replica.memory.rules.add(rules));
    // The writes under way are still judged.
    onCleanup(() => void writer.idle().then(rules.end));
    const db: Record<string, OfflineStore<Row>> = {};
    for (const [name, table] of tables) {
      const [store, target] = createScope((end) =>
        openStore(name, settings.get(name) as OfflineStoreOptions<Row>, end, loaded),
      );
      target.schema = createLenientSchema(model, table.model, { user, hidden: target.hidden });
      target.prepare = (input, beforeOf) => prepare(table, input, beforeOf);
      target.keyOf = (key) => table.keyOf(key);
      setOwn(db, name, extendStore(store, table));
    }
    const stores = Object.values(db);
    const ready = Promise.all(stores.map((store) => store.ready)).then(() => {});
    // Each store's `error()` and writes report the failure too.
    ready.catch(() => {});
    const controls: ModelControls = {
      ready,
      // The stores share one sync loop.
      sync: () => ready.then(() => stores[0]?.sync()),
      dispose,
    };
    for (const name of CONTROLS) Object.defineProperty(db, name, { value: controls[name] });
    return db as unknown as ModelControls;
  });
}

/** Who the server has said that the session is. */
function confirmedUser({ state }: Replica, tables: Tables): string | undefined {
  const { collections, remotes } = state.peek();
  const [name = ''] = tables.keys();
  return remotes.get(collections.get(name)?.remote ?? '')?.identity?.user;
}

function readOptions(model: Model, options: OpenModelOptions): Map<string, OfflineStoreOptions<Row>> {
  const refuse = (message: string): never => {
    throw new HaversackError('offline/bad-option', message);
  };
  if (!(model?.collections instanceof Map)) refuse('openModel() takes what defineModel() returns.');
  const { collections = {}, sync, ...shared } = options;
  for (const name of CONTROLS)
    if (model.collections.has(name)) refuse(`An open model has its own "${name}". Give that collection another name.`);
  for (const name of Object.keys(collections))
    if (!model.collections.has(name)) refuse(`"collections" has options for "${name}", which the model does not have.`);
  return new Map(
    Array.from(model.collections, ([name, { schema, keyField, version, migrate }]) => {
      const { strategy = sync?.strategy, ...own } = (getOwn(collections, name) ?? {}) as CollectionOptions<Row>;
      const described = { schema: schema as OfflineStoreOptions<Row>['schema'], keyField, version, migrate };
      const merged = { ...shared, ...own, ...described, sync: sync && { ...sync, strategy } };
      assertOptions(name, merged);
      return [name, merged];
    }),
  );
}

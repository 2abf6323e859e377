import { HttpError, type RestSource, toFormErrors, withAttachments } from '../../http/index';
import type { SchemaField } from '../../model/index';
import { type GroupShape, recordFieldsOf, sourceSchemas } from '../../model/internal';
import { computed, createRoot, deepEqual, effect, onCleanup, resource, signal } from '../../runtime/index';
import type { Key, Row } from '../schema';
import type { Paths } from './paths';
import { findFiltered } from './rest-filters';
import { createRestRecords } from './rest-records';
import { type Hold, KeyTaken, type Page, type Query, type Reading, type Source } from './source';

/** Few enough that the address stays short. */
const KEYS_IN_A_REQUEST = 50;

const RETURNS = ['focus', 'online'];

const hasStatus = (error: unknown, status: number): boolean => error instanceof HttpError && error.status === status;

function orNothing(error: unknown): undefined {
  if (!hasStatus(error, 404)) throw error;
}

function holdsFiles({ type, item, members = [], children = [], branches = [] }: SchemaField): boolean {
  return (
    type === 'file' || [item ?? [], members, children, ...branches.map((each) => each.children)].flat().some(holdsFiles)
  );
}

interface Description {
  shape: GroupShape;
  fields: SchemaField[];
  /** Whether the source decodes what it reads, so that the server has the codecs' input. */
  isDecoded: boolean;
  paths: Paths;
}

export function fromRest(given: RestSource<Row>, keyField: string, description: Description): Source {
  const { shape, fields, isDecoded, paths } = description;
  const { read: revive, toBody, toPatch } = createRestRecords(shape, sourceSchemas.get(given), isDecoded);
  const rest = fields.some(holdsFiles) ? withAttachments(given) : given;
  const hidden = signal(rest.hidden?.() ?? [], { equals: deepEqual });
  const noting = <T>(call: Promise<T>): Promise<T> => call.finally(() => hidden.set(rest.hidden?.() ?? []));
  const version = signal(0);
  const watched = new Set<() => boolean>();
  const shapes = new Map(recordFieldsOf(shape));
  const references = createLookUp(
    (keys) => find({ filters: { [keyField]: keys }, pageSize: keys.length, page: 1 }),
    keyField,
  );

  function find(query: Partial<Query>, signal?: AbortSignal): Promise<Page> {
    return findFiltered(
      query,
      { shapeOf: (key) => shapes.get(key) ?? paths.shapeAt(key), isDecoded },
      async (stored) => {
        const { items, ...counted } = await noting(rest.list(stored, { signal }).catch(learnHidden));
        return { items: items.map(revive), ...counted };
      },
    );
  }

  /** A link from someone who sees more may name a hidden field. Once that is known, the list leaves it out and loads again. */
  async function learnHidden(error: unknown): Promise<never> {
    if (hasStatus(error, 403) && rest.hidden?.()) await rest.list({ pageSize: 1 }).catch(() => {});
    throw error;
  }

  /** Reads now, and again when what `load` read changes, after a write, and when the person comes back. */
  function watch<T>(load: (signal: AbortSignal) => Promise<T>): Reading<T> {
    const answer = resource((signal) => {
      version();
      return load(signal);
    });
    let last: T | undefined;
    // The last answer stays while the next loads.
    const value = computed(() => {
      if (!answer.loading()) last = answer();
      return last;
    });
    effect(() => void value());
    watched.add(answer.loading);
    for (const type of RETURNS) addEventListener(type, answer.refetch);
    onCleanup(() => {
      watched.delete(answer.loading);
      for (const type of RETURNS) removeEventListener(type, answer.refetch);
    });
    return { value, loading: answer.loading, error: answer.error, retry: answer.refetch };
  }

  async function hold(key: Key): Promise<Hold | undefined> {
    const record = await noting(rest.get(key)).catch(orNothing);
    const call = { ifMatch: rest.etagOf(key) ?? false } as const;
    const unlessStale = (write: Promise<unknown>): Promise<boolean> =>
      write.then(
        () => true,
        (error) => (hasStatus(error, 412) || hasStatus(error, 404) ? false : Promise.reject(error)),
      );
    return (
      record && {
        record: revive(record),
        update: (patch) => unlessStale(rest.update(key, toPatch(record, patch), call)),
        remove: () => unlessStale(rest.remove(key, call)),
      }
    );
  }

  async function create(record: Row): Promise<Row> {
    const saved = await noting(rest.create(toBody(record))).catch((error) => {
      const aboutOthers = Object.keys(toFormErrors(error)).some((path) => path && path !== keyField);
      throw hasStatus(error, 409) && !aboutOthers ? new KeyTaken() : error;
    });
    return saved ? revive(saved) : record;
  }

  return {
    find,
    hold,
    create,
    lookUp: references.get,
    batchSize: 6,
    watchPage: (query) => watch((signal) => find(query(), signal)),
    watchRecord: (key) =>
      watch((signal) => noting(rest.get(key, { signal })).then(revive, (error) => orNothing(error) ?? null)),
    createMany: (records) =>
      Promise.all(
        records.map((record) =>
          create(record).then(
            () => undefined,
            (error) => error,
          ),
        ),
      ),
    refresh() {
      references.expire();
      version.update((count) => count + 1);
      return new Promise((resolve) =>
        createRoot((stop) =>
          effect(() => {
            if ([...watched].some((loading) => loading())) return;
            stop();
            resolve();
          }),
        ),
      );
    },
    errorsOf: toFormErrors,
    hidden,
    askHidden: () => void (rest.hidden?.() ?? find({ page: 1, pageSize: 1 }).catch(() => {})),
    outcomeOf(failure) {
      if (rest.hidden?.() === undefined) return;
      if (!(failure instanceof HttpError) || failure.status >= 500) return 'open';
      // These are about the moment, and not about the record.
      return [401, 408, 429].includes(failure.status) ? undefined : 'refused';
    },
  };
}

/** Gathers the keys that a screenful of rows asks for, and fetches them together. */
function createLookUp(
  load: (keys: Key[]) => Promise<Page>,
  keyField: string,
): { get: Source['lookUp']; expire(): void } {
  const [known, asked, version] = [new Map<string, Row>(), new Set<string>(), signal(0)];
  const announce = (): void => version.update((each) => each + 1);
  let wanted: Key[] = [];

  function flush(): void {
    for (let start = 0; start < wanted.length; start += KEYS_IN_A_REQUEST) {
      const keys = wanted.slice(start, start + KEYS_IN_A_REQUEST);
      load(keys).then(
        ({ items }) => {
          for (const key of keys) known.delete(String(key));
          for (const record of items) known.set(String(record[keyField]), record);
          announce();
        },
        // The key shows in place of its label, and the next screen asks again.
        () => keys.map((key) => asked.delete(String(key))),
      );
    }
    wanted = [];
  }

  return {
    get(key) {
      version();
      if (!asked.has(String(key)) && wanted.push(key) === 1) queueMicrotask(flush);
      asked.add(String(key));
      return known.get(String(key));
    },
    expire() {
      asked.clear();
      announce();
    },
  };
}

// Faults that a release has had, put back from outside, to show that the audit catches each.
import type { OfflineStore } from 'haversack/offline';
import type { Feature } from './features';
import type { Site } from './sites';

type Store = OfflineStore<Site>;

export interface Patch {
  file: string;
  from: string;
  to: string;
}

export interface Fault {
  /** The only features of its schedules. */
  features: Feature[];
  /** What the audit must say. */
  finding: RegExp;
  source?: Patch[];
  /** Members that take the place of a store's own. */
  store?(store: Store): Partial<Store>;
}

function without(store: Store, reason: string): Partial<Store> {
  return { discarded: (() => store.discarded().filter((entry) => entry.reason !== reason)) as Store['discarded'] };
}

export const FAULTS: Record<string, Fault> = {
  'a list is one value, and a further append drops the item in conflict': {
    features: ['lists without ids'],
    finding: /^Lost: .*\/tags\//,
    source: [{ file: 'model/merge-values.ts', from: 'if (Array.isArray(list) &&', to: 'if (false &&' }],
    store: (store) => without(store, 'superseded'),
  },
  "resolve(conflict, 'local') deletes a later queued edit": {
    features: ['resolving'],
    finding: /^Lost/,
    store: (store) => ({
      ...without(store, 'cancelled'),
      async resolve(conflict, choice) {
        const later = choice === 'local' ? store.queued().filter(({ key }) => key === conflict.key) : [];
        await Promise.all([store.resolve(conflict, choice), ...later.map((entry) => store.cancel(entry))]);
      },
    }),
  },
  'two transactions that each take one from the same stock both stand': {
    features: ['sales'],
    finding: /^Sales do not add up/,
    source: [{ file: 'offline/protocol/merge.ts', from: '&& !isTransaction ?', to: '?' }],
  },
  "ticking and unticking a box offline erases someone else's tick": {
    features: ['repeating values'],
    finding: /^Lost: .*\/done = true/,
    source: [
      { file: 'offline/device/fold.ts', from: 'takesBack(run.map(editOf))', to: 'false' },
      { file: 'offline/protocol/merge.ts', from: '? agreed :', to: '? [] :' },
    ],
  },
  'retry() writes an old rejection over newer text': {
    features: ['refusals', 'retrying'],
    finding: /^Lost/,
    store: (store) => ({ retry: (entry, patch) => store.retry(entry, patch, { overwrite: true }) }),
  },
  'resolve(conflict, record) reverts a field that was not in dispute': {
    features: ['resolving'],
    finding: /^Lost: .*\/note/,
    store: (store) => ({
      async resolve(conflict, choice) {
        const isRecord = typeof choice === 'object' && !Array.isArray(choice);
        await Promise.all([store.resolve(conflict, choice), isRecord && store.put(choice as Site)]);
      },
    }),
  },
  'a server one deploy behind strips a new field': {
    features: ['old server'],
    finding: /^Lost: .*\/extra/,
    source: [{ file: 'offline/server/vet.ts', from: 'return withDropped(stored, unknown)', to: 'return stored' }],
  },
  'an older device drops the fields that it does not know from the items of a list': {
    features: ['old devices', 'lists with ids'],
    finding: /^Lost: .*\/unit/,
    source: [
      {
        file: 'offline/device/check.ts',
        from: 'keepUnknownFields(schema, { before: known,',
        to: 'keepUnknownFields(schema, { before: { ...known, lines: [] },',
      },
    ],
  },
  'a record that is read, changed and put is taken for unchanged': {
    features: ['whole records'],
    finding: /^Lost/,
    store(store) {
      const read = new WeakSet<object>();
      return {
        get(key) {
          const site = structuredClone(store.get(key));
          if (site) read.add(site);
          return site;
        },
        put: async (site) => (read.has(site) ? undefined : store.put(site)),
      };
    },
  },
  'a restore undoes acknowledged work in silence': {
    features: ['restores'],
    finding: /^Lost/,
    store: (store) => without(store, 'undone'),
  },
  "a rescued edit is applied twice under 'client-wins'": {
    features: ['rescue files', 'strategies'],
    finding: /^Applied twice/,
    source: [{ file: 'offline/server/outcomes.ts', from: 'of unpackIds(settles)) {', to: 'of []) {' }],
  },
  'an edit that a firewall stops holds up the others': {
    features: ['firewall', 'delivery checks'],
    finding: /^Held up/,
    source: [{ file: 'offline/sync/blame.ts', from: 'if (stopsAll(error) ||', to: 'if (true ||' }],
  },
  'a photo that cannot be uploaded holds up the edits behind it': {
    features: ['attachments', 'broken transfers', 'delivery checks'],
    finding: /^Held up/,
    source: [
      {
        file: 'offline/sync/waits.ts',
        from: 'behind.add(entry);',
        to: 'if (entry.edits.some(({ after }) => after?.photo)) return; behind.add(entry);',
      },
    ],
  },
  'a download that was changed on its way is kept': {
    features: ['attachments', 'broken transfers', 'delivery checks'],
    finding: /^Damaged/,
    source: [{ file: 'offline/sync/http-files.ts', from: '&& got.isIntact()', to: '' }],
  },
  'the server forgets which mutations it has applied': {
    features: ['counters', 'bad network'],
    finding: /^Added twice/,
    source: [{ file: 'offline/server/outcomes.ts', from: 'this.#changed.size === 0', to: 'true' }],
  },
};

// Rules that are taken away, from the server's options or from the source, to show that the audit misses none of them.
import { defineModel } from 'haversack/model';
import { FAULTS, type Fault } from '../faults';
import { type Name, RULES, yard } from './yard';

export interface ModelFault extends Pick<Fault, 'finding' | 'source'> {
  /** Options that take the place of the server's own. */
  server?: object;
}

function without(name: Name, option: 'references' | 'unique') {
  const { definitions } = yard;
  return { model: defineModel({ ...definitions, [name]: { ...definitions[name], [option]: undefined } } as any) };
}

export const MODEL_FAULTS: Record<string, ModelFault> = {
  "the server does not know a job's references": { finding: /^Dangling/, server: without('jobs', 'references') },
  'only devices check a unique field': { finding: /^Duplicate/, server: without('sites', 'unique') },
  'a scope leaves out the children': {
    finding: /^Out of scope: .* was sent/,
    server: { rules: { jobs: RULES.jobs } },
  },
  'a device keeps what has left its scope': {
    finding: /^Out of scope: .* holds/,
    source: [
      {
        file: 'offline/sync/pages.ts',
        from: '!isSameRecord(confirmed.get(key), record ?? undefined)',
        to: 'record',
      },
    ],
  },
  "a reference follows another record's key": {
    finding: /^Misdirected/,
    source: [
      { file: 'offline/model/rekey.ts', from: '? Number(key) :', to: '? (field === keyField ? Number(key) : 1) :' },
    ],
  },
  'a refused edit is dropped': {
    finding: /^Lost/,
    source: [{ file: 'offline/sync/refusals.ts', from: 'if (!entry) return;', to: 'return draft.remove(stored);' }],
  },
  'a create that is sent again makes a second record': {
    finding: /^Made twice/,
    source: FAULTS['the server forgets which mutations it has applied']?.source,
  },
};

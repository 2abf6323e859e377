import type { Json, JsonObject } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import type { EditResult, Mutation, Outcome } from '../protocol/messages';
import { isListOf, isMutation } from '../protocol/shapes';
import { applyMutation, type Decision } from './apply';
import { noteDelivered } from './deliveries';
import { RefusedError } from './errors';
import { expectUploads } from './files';
import { decodeSent } from './http';
import { addressOf, type Ledger, writeTo } from './ledger';
import { assertFits, assertRecordFits } from './limits';
import { recall, remember } from './outcomes';
import { MUTATION_REPLY_BYTES, measureReply, REPLY_BYTES } from './reply-size';
import type { Collection, Space } from './space';

/**
 * Applies mutations in order, and answers the first so many. It stops before one that needs files, that builds on a
 * record which did not come out as the device assumed, or that would make the reply large; the device sends those again.
 */
export async function push(space: Space, body: JsonObject): Promise<Json> {
  const mutations = readMutations(space, body);
  return writeTo(space, async (ledger) => {
    const known = await recall(ledger, mutations);
    const decided = new Map<string, Decision>();
    const answered: [Mutation, Decision][] = [];
    const disturbed = new Set<string>();
    const sizeWith = measureReply(ledger);
    let upload: string[] = [];
    await ledger.load(mutations.flatMap(({ edits }) => edits));
    for (const mutation of mutations) {
      if (mutation.edits.some((edit) => disturbed.has(addressOf(edit)))) break;
      const replyBytes = sizeWith(mutation);
      if (replyBytes > REPLY_BYTES && answered.length > 0) break;
      let decision = known.get(mutation.id) ?? decided.get(mutation.id);
      if (!decision) {
        const mismatch = versionMismatch(space, mutation);
        if (mismatch && answered.length === 0) throw mismatch;
        if (mismatch) break;
        assertFits('The reply to a transaction', replyBytes, MUTATION_REPLY_BYTES);
        const attempt = await applyMutation(ledger, mutation);
        if ('missing' in attempt) {
          await expectUploads(space, attempt.missing);
          upload = attempt.missing.map(({ id }) => id);
          break;
        }
        decision = attempt;
        decided.set(mutation.id, decision);
      }
      answered.push([mutation, decision]);
      for (const [index, edit] of mutation.edits.entries()) {
        if ('refusal' in decision || decision.verdicts[index]?.adjusted) disturbed.add(addressOf(edit));
      }
    }
    await remember(ledger, decided);
    return encodeWithFiles({ outcomes: await toOutcomes(ledger, answered), upload });
  });
}

function readMutations(space: Space, body: JsonObject): Mutation[] {
  const { limits } = space.backend;
  const wellFormed = (value: unknown): Mutation[] => {
    if (isListOf(value, isMutation)) return value;
    throw new RefusedError('sync/bad-request', '"mutations" is not a list of well-formed mutations.');
  };
  for (const edit of wellFormed(body.mutations).flatMap(({ edits }) => edits)) {
    if (edit.op === 'create') assertRecordFits(edit.record, limits);
    if (edit.op === 'update') for (const { path, to } of edit.changes) assertRecordFits(to, limits, path.length);
  }
  // Again after decoding, since a tag can turn an object into something else.
  return wellFormed(decodeSent(space, body.mutations as Json));
}

function versionMismatch(space: Space, { edits }: Mutation): unknown {
  try {
    for (const { collection, version } of edits) {
      if (space.backend.collections.has(collection)) space.collection(collection, version);
    }
  } catch (error) {
    return error;
  }
}

async function toOutcomes(ledger: Ledger, answered: [Mutation, Decision][]): Promise<Outcome[]> {
  const { space } = ledger;
  const delivered = new Map<Collection, string[]>();
  const outcomes: Outcome[] = [];
  for (const [{ id, edits }, decision] of answered) {
    if ('refusal' in decision) {
      outcomes.push({ id, refusal: decision.refusal });
      continue;
    }
    const results: EditResult[] = [];
    for (const [index, edit] of edits.entries()) {
      const collection = space.backend.collections.get(edit.collection);
      const { record } = ledger.get(edit);
      const verdict = decision.verdicts[index];
      if (collection && record && (await space.canRead(collection, record))) {
        results.push({ record, ...verdict });
        if (!delivered.has(collection)) delivered.set(collection, []);
        delivered.get(collection)?.push(edit.key);
      } else results.push({ record: null, conflicts: verdict?.conflicts });
    }
    outcomes.push({ id, results });
  }
  for (const [collection, keys] of delivered) await noteDelivered(space, collection, keys);
  return outcomes;
}

import { HaversackError } from '../../runtime/index';
import type { Json, JsonObject } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { isName } from '../protocol/ids';
import { type Edit, type EditResult, LATEST_FORMAT, type Mutation, type Outcome } from '../protocol/messages';
import { isListOf, isMutation } from '../protocol/shapes';
import { present, type View } from './access/view';
import { applyMutation, type Decision } from './apply';
import { noteDecision } from './audit/refusals';
import { addressOf } from './commits/commit';
import { noteDelivered } from './deliveries';
import { RefusedError, UnavailableError } from './errors';
import { expectUploads } from './files';
import { decodeSent } from './http';
import { type Ledger, RECORDS_AT_A_TIME, writeTo } from './ledger';
import { assertFits, assertRecordFits } from './limits';
import type { RequestReport } from './options';
import { idsIn, Outcomes } from './outcomes';
import { MAY_HAVE_COUNTED, mayHaveCounted, notePutBack, putsBack } from './put-backs';
import { MUTATION_REPLY_BYTES, measureReply, REPLY_BYTES } from './reply-size';
import type { Space } from './space';

/** The most ids in one push, with those that its mutations list. */
const MAX_IDS = 50_000;

/**
 * Applies mutations in order, and answers the first so many. It stops before one that needs files, that builds on a
 * record which did not come out as the device assumed, or that would make the reply large; the device sends those again.
 */
export async function push(space: Space, body: JsonObject): Promise<Json> {
  const mutations = readMutations(space, body);
  const ids = mutations.flatMap(idsIn);
  const user = space.session?.user as string;
  const needs = { records: recordsFrom(mutations, 0), outcomes: ids.map((id) => ({ user, id })), marks: [body.mark] };
  // Such a device takes its later edits of a disputed field into the conflict, and sends its others past one that waits.
  const isLatest = Number(body.speaks) >= LATEST_FORMAT;
  const answer = async (ledger: Ledger): Promise<Json> => {
    const decided = Outcomes.recall(ledger, ids);
    const answered: [Mutation, Decision][] = [];
    const disturbed = new Set<string>();
    const replacedKeys: string[] = [];
    const sizeWith = measureReply(ledger);
    let upload: string[] = [];
    let [unloaded, verdictBytes] = [0, 0];
    const restored = ledger.commit.isLost(body.mark);
    for (const [at, mutation] of mutations.entries()) {
      // The device has yet to find out which of the numbers that it knows are other records' by now.
      if (restored && body.unlessRestored === true) break;
      if (mutation.edits.some((edit) => disturbed.has(addressOf(edit)))) break;
      if (at === unloaded) {
        await ledger.load(recordsFrom(mutations, at));
        unloaded += RECORDS_AT_A_TIME;
      }
      const replyBytes = (await sizeWith(mutation)) + verdictBytes;
      if (replyBytes > REPLY_BYTES && answered.length > 0) break;
      let decision = decided.of(mutation);
      if (!decision && mentions(mutation, replacedKeys)) break;
      const mismatch = findMismatch(space, mutation, isLatest, decision !== undefined);
      if (mismatch && answered.length === 0) throw mismatch;
      if (mismatch) break;
      if (!decision && (await mayHaveCounted(ledger, mutation))) {
        decision = MAY_HAVE_COUNTED;
        decided.decide(mutation, decision);
      }
      if (!decision) {
        const { version } = ledger;
        assertFits('The reply to a transaction', replyBytes, MUTATION_REPLY_BYTES);
        // A hook that throws fails its own mutation only. It comes first in the next push, and is reported then.
        const attempt = await applyMutation(ledger, mutation).catch((error) => {
          // An error of our own says that the server is misused, which is to be seen at once.
          if (answered.length === 0 || (error instanceof HaversackError && !(error instanceof UnavailableError)))
            throw error;
        });
        if (!attempt) break;
        if ('missing' in attempt) {
          await expectUploads(space, attempt.missing);
          upload = attempt.missing.map(({ id }) => id);
          break;
        }
        decision = attempt;
        decided.decide(mutation, decision);
        await noteDecision(space, mutation, decision);
        if ('verdicts' in decision && putsBack(mutation, decision)) await notePutBack(ledger, mutation, version);
      }
      answered.push([mutation, decision]);
      if ('refusal' in decision) verdictBytes += JSON.stringify(decision).length;
      for (const [index, edit] of mutation.edits.entries()) {
        const verdict = 'refusal' in decision ? undefined : decision.verdicts[index];
        if ('refusal' in decision || verdict?.adjusted || (isLatest && verdict?.conflicts))
          disturbed.add(addressOf(edit));
        if (verdict?.assignedKey !== undefined) replacedKeys.push(edit.key);
      }
    }
    decided.store();
    if (space.request) space.request.report.mutations = tally(answered);
    return encodeWithFiles({
      outcomes: await toOutcomes(ledger, answered),
      upload,
      mark: await ledger.mark(),
      restored: restored || undefined,
    });
  };
  return writeTo(space, answer, { needs });
}

/** The first record of each of the next mutations. */
function recordsFrom(mutations: Mutation[], start: number): Edit[] {
  const edits = mutations.slice(start, start + RECORDS_AT_A_TIME).map(({ edits }) => edits[0] as Edit);
  return edits.length > 1 ? [...new Map(edits.map((edit) => [addressOf(edit), edit])).values()] : edits;
}

function tally(answered: [Mutation, Decision][]): RequestReport['mutations'] {
  const counts = { applied: 0, conflicted: 0, refused: 0 };
  for (const [, decision] of answered)
    counts[
      'refusal' in decision
        ? 'refused'
        : decision.verdicts.some(({ conflicts }) => conflicts)
          ? 'conflicted'
          : 'applied'
    ]++;
  return counts;
}

/** Whether a mutation may refer to a record by a key that has been replaced. Its device will send it with the new one. */
function mentions({ edits }: Mutation, keys: string[]): boolean {
  if (keys.length === 0) return false;
  const words = new Set(
    JSON.stringify(encodeWithFiles(edits.map((edit) => ({ ...edit, version: null })))).match(/-?[\w.]+/g),
  );
  return keys.some((key) => words.has(key) || !/^-?[\w.]+$/.test(key));
}

function readMutations(space: Space, body: JsonObject): Mutation[] {
  const { limits } = space.backend;
  const wellFormed = (value: unknown): Mutation[] => {
    if (isListOf(value, isMutation)) return value;
    throw new RefusedError('sync/bad-request', '"mutations" is not a list of well-formed mutations.');
  };
  const ids = wellFormed(body.mutations).flatMap(idsIn);
  if (ids.length > MAX_IDS) throw new RefusedError('sync/too-large', `A push may name ${MAX_IDS} mutations at most.`);
  if (!ids.every(isName))
    throw new RefusedError('sync/bad-request', '"folds" or "settles" has something that is no id.');
  for (const edit of (body.mutations as unknown as Mutation[]).flatMap(({ edits }) => edits)) {
    if (edit.op === 'create') assertRecordFits(edit.record, limits);
    if (edit.op === 'update') for (const { path, to } of edit.changes) assertRecordFits(to, limits, path.length);
  }
  // Again after decoding, since a tag can turn an object into something else.
  return wellFormed(decodeSent(space, body.mutations as Json));
}

/**
 * A device of format 1 sends nothing past an edit that waits, so its edit to an unknown collection is refused instead.
 * A resend is answered whatever its version, but not without its collection, as its record would seem to be gone.
 */
function findMismatch(space: Space, { edits }: Mutation, canWait: boolean, isDecided: boolean): unknown {
  try {
    for (const { collection, version } of edits) {
      if (space.backend.collections.has(collection) ? !isDecided : canWait) space.collection(collection, version);
    }
  } catch (error) {
    return error;
  }
}

async function toOutcomes(ledger: Ledger, answered: [Mutation, Decision][]): Promise<Outcome[]> {
  const { space } = ledger;
  const delivered = new Map<View, string[]>();
  const outcomes: Outcome[] = [];
  for (const [{ id, edits }, decision] of answered) {
    if ('refusal' in decision) {
      outcomes.push({ id, refusal: decision.refusal });
      continue;
    }
    const results: EditResult[] = [];
    for (const [index, edit] of edits.entries()) {
      const collection = space.backend.collections.get(edit.collection);
      const verdict = decision.verdicts[index];
      const address = { collection: edit.collection, key: String(verdict?.assignedKey ?? edit.key) };
      await ledger.load([address]);
      const { record } = ledger.get(address);
      if (collection && record && (await space.canRead(collection, record))) {
        const view = await space.view(collection);
        results.push({ record: present(view, record, edit.version), ...verdict });
        if (!delivered.has(view)) delivered.set(view, []);
        delivered.get(view)?.push(address.key);
      } else {
        const { conflicts, unknown, assignedKey } = verdict ?? {};
        results.push({ record: null, conflicts, unknown, assignedKey });
      }
    }
    outcomes.push({ id, results });
  }
  for (const [view, keys] of delivered) await noteDelivered(space, view, keys);
  return outcomes;
}

// The server's memory of mutations, which is what keeps a resend from having a second effect. Ids are random and
// kept for each user, so neither an old copy of a browser profile nor another user can collide with them.
import { isIndex, type Path } from '../../model/internal';
import { deepEqual } from '../../runtime/internal';
import { encodeWithFiles } from '../protocol/attachments';
import { BY_STRATEGY, unpackIds } from '../protocol/id-lists';
import { hasIncrements, isTransaction, type Mutation } from '../protocol/messages';
import type { Applied, Decision } from './apply';
import type { Ledger } from './ledger';

const PARTLY_SENT: Decision = {
  refusal: {
    code: 'sync/conflict',
    message: 'A copy of this device has sent a part of this edit already, so none of it was applied again.',
  },
};

const RETRIED: Decision = {
  refusal: {
    code: 'sync/conflict',
    message: 'A copy of this device has sent this edit again already, so it was not applied a second time.',
  },
};

/** It waits for fields that the schema lacks. It is judged anew each time, and no other mutation settles it. */
const OPEN: Decision = { verdicts: [{ open: true }] };

function isFinal(decision: Decision | undefined): boolean {
  return decision !== undefined && !('verdicts' in decision && decision.verdicts[0]?.open);
}

function leavesSomething({ verdicts }: Applied): boolean {
  return verdicts.some(({ conflicts, unknown }) => conflicts || unknown);
}

function wasClean(decision: Decision | undefined): boolean {
  return decision !== undefined && 'verdicts' in decision && !decision.settled && !leavesSomething(decision);
}

/** An edit that comes again folded differently starts from another list, in which an index means another item. */
function withoutIndexes({ verdicts }: Applied): Applied {
  const toList = (path: Path): Path => (path.some(isIndex) ? path.slice(0, path.findIndex(isIndex)) : path);
  return { verdicts: verdicts.map((verdict) => ({ ...verdict, conflicts: verdict.conflicts?.map(toList) })) };
}

export function idsIn({ id, folds, settles }: Mutation): string[] {
  return [id, ...unpackIds(folds), ...unpackIds(settles)];
}

/** What has been decided about the mutations of one push, and about those that they name. */
export class Outcomes {
  readonly #changed = new Set<string>();

  /** The ids must have been among the write's needs. */
  static recall(ledger: Ledger, ids: string[]): Outcomes {
    const { space, commit } = ledger;
    const known = new Map<string, Decision>();
    for (const id of ids) {
      const outcome = commit.outcomeOf(space.session?.user as string, id);
      if (outcome) known.set(id, space.decode(JSON.parse(outcome)) as Decision);
    }
    return new Outcomes(ledger, known);
  }

  private constructor(
    readonly ledger: Ledger,
    readonly known: Map<string, Decision>,
  ) {}

  /** The answer to a mutation that must not be applied, if it is one. */
  of(mutation: Mutation): Decision | undefined {
    const { id, folds, settles, edits } = mutation;
    const known = this.known.get(id);
    if (known && isFinal(known))
      return 'refusal' in known || (known.folded ?? 0) === unpackIds(folds).length ? known : withoutIndexes(known);
    if (unpackIds(folds).some((part) => isFinal(this.known.get(part)))) return PARTLY_SENT;
    // A restore has taken the conflict away: a copy of the device has sent its edits since, and they met none.
    if (
      id.startsWith(`${BY_STRATEGY}-`) &&
      settles?.length &&
      unpackIds(settles).every((it) => wasClean(this.known.get(it)))
    )
      return { verdicts: [] };
    // Any other edit that is made twice agrees or conflicts with itself.
    const canRepeat = isTransaction(mutation) || edits.some(hasIncrements);
    const isDone = (source: string): boolean => {
      const decision = this.known.get(source);
      return (
        decision !== undefined && ('verdicts' in decision ? !leavesSomething(decision) : deepEqual(decision, RETRIED))
      );
    };
    if (!canRepeat || !settles?.length || !unpackIds(settles).every(isDone)) return;
    this.#set(id, RETRIED);
    return RETRIED;
  }

  decide({ id, folds, settles }: Mutation, decision: Decision): void {
    if (!isFinal(decision)) {
      if (!this.known.has(id)) this.#set(id, OPEN);
      return;
    }
    const parts = unpackIds(folds);
    this.#set(id, parts.length > 0 && 'verdicts' in decision ? { ...decision, folded: parts.length } : decision);
    const brief: Decision =
      'refusal' in decision
        ? { refusal: { code: decision.refusal.code, message: decision.refusal.message.slice(0, 200) } }
        : {
            verdicts: decision.verdicts.map(({ conflicts, assignedKey }) => ({
              conflicts: conflicts?.slice(0, 20),
              assignedKey,
            })),
            folded: -1,
          };
    for (const part of parts) this.#set(part, brief);
    if ('refusal' in decision) return;
    // Another device that holds these, from a rescue file, has nothing left to settle.
    for (const source of unpackIds(settles)) {
      const earlier = this.known.get(source);
      if (source === id || (earlier && !isFinal(earlier))) continue;
      if (!earlier || 'refusal' in earlier) this.#set(source, { verdicts: [], settled: true });
      else if (leavesSomething(earlier))
        this.#set(source, {
          verdicts: earlier.verdicts.map(({ adjusted, assignedKey }) => ({ adjusted, assignedKey })),
          settled: true,
        });
    }
  }

  store(): void {
    if (this.#changed.size === 0) return;
    const { space, outcomes } = this.ledger;
    const user = space.session?.user as string;
    for (const id of this.#changed)
      outcomes.push({ user, id, outcome: JSON.stringify(encodeWithFiles(this.known.get(id))) });
  }

  #set(id: string, decision: Decision): void {
    this.known.set(id, decision);
    this.#changed.add(id);
  }
}

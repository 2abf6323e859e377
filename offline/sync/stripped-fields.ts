// Finds the fields that a back end took and did not store, where it does not say so itself.
import { type Change, findDropped, withDropped } from '../../model/internal';
import { isBlank } from '../../runtime/internal';
import { writes } from '../protocol/adjustments';
import type { Edit, Mutation, Outcome } from '../protocol/messages';
import { isOutcomeOf } from '../protocol/shapes';

/** `stored` with the values of `sent` that it lacks. A blank one is no loss. */
export function withStripped<T>(sent: unknown, stored: T): T {
  return withDropped(
    stored,
    findDropped(sent, stored).filter(({ to }) => !isBlank(to)),
  );
}

/** A server of format 1 reports a field that its schema does not know as one that it has removed. */
export function withUnknownFields(mutation: Mutation | undefined, outcome: Outcome): Outcome {
  if (!mutation || !isOutcomeOf(mutation, outcome) || 'refusal' in outcome) return outcome;
  const results = outcome.results.map((result, index) => {
    const unknown = (result.adjusted ?? []).flatMap((change): Change | [] => {
      const { path, from: sent, to: stored } = change;
      const wanted = stored === undefined && !isBlank(sent) ? sent : withStripped(sent, stored);
      return wanted !== stored && writes(mutation.edits[index] as Edit, change)
        ? { path, from: stored, to: wanted }
        : [];
    });
    return unknown.length > 0 ? { ...result, unknown } : result;
  });
  return { ...outcome, results };
}

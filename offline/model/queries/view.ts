import { deepEqual, Reads } from '../../../runtime/internal';
import type { Table } from '../table';
import { type Changes, Follower } from './changes';
import type { Field } from './field';

/** A result that is worked out once, and then kept in step change by change. */
export interface View {
  update(changes: Changes): void;
}

export interface Plan<V extends View> {
  /** While these stay equal, so does the view. */
  criteria: unknown;
  /** What the view reads of each record. */
  fields: Field[];
  create(): V;
}

/** Returns the function that a computed calls to read its view, brought up to date. */
export function keepView<V extends View>(table: Table): <R>(plan: Plan<V>, read: (view: V) => R) => R {
  let kept: { criteria: unknown; view: V; follower: Follower; reads: Reads } | undefined;
  return <R>({ criteria, fields, create }: Plan<V>, read: (view: V) => R): R => {
    const changes = kept && deepEqual(kept.criteria, criteria) && !kept.reads.changed() && kept.follower.take();
    const last = changes ? kept : undefined;
    // A test that throws leaves a view half updated, so none is kept until this run is through.
    kept = undefined;
    const { follower = new Follower(table, fields), reads = new Reads() } = last ?? {};
    let result: R | undefined;
    follower.follow();
    try {
      // The signals that an app's test or comparison has read, for any record, stay dependencies.
      reads.record(() => {
        const view = last?.view ?? create();
        if (changes) view.update(changes);
        result = read(view);
        kept = { criteria, view, follower, reads };
      });
    } finally {
      reads.follow();
    }
    return result as R;
  };
}

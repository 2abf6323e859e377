// The way from an inspection's finding to a work order.
import type { View } from 'haversack';
import { type Collection, RecordCreate } from 'haversack/admin';
import { Link, useQueryState } from 'haversack/router';
import type { Inspection } from '../schemas';

export function Findings({ inspection: { id, findings } }: { inspection: Inspection }): View {
  return (
    findings.length > 0 && (
      <section class="hv-card below" aria-labelledby="raise">
        <h2 id="raise">Raise a work order</h2>
        <ul>
          {findings.map(({ what, severity }) => (
            <li>
              <Link to={`/work-orders/-/raise?${new URLSearchParams({ inspection: id, finding: what })}`}>{what}</Link>{' '}
              <span class="hv-muted">{severity}</span>
            </li>
          ))}
        </ul>
      </section>
    )
  );
}

export function RaiseWorkOrder({ collection }: { collection: Collection }): View {
  const initial = { inspection: useQueryState('inspection', '')(), finding: useQueryState('finding', '')() };
  return <RecordCreate collection={collection} title="New work order" initial={initial} />;
}

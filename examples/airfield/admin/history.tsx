import { Await, type View } from 'haversack';
import type { HttpClient } from 'haversack/http';
import { getSchemaFields } from 'haversack/model';
import { WorkOrder } from '../schemas';

interface Entry {
  at: string;
  /** `null` for the server's own code. */
  user: string | null;
  op: 'create' | 'update' | 'delete';
  changes: { path: string[]; from?: unknown; to?: unknown }[];
}

/** An entry says itself who made it. */
const LABELS = new Map<unknown, string>(
  getSchemaFields(WorkOrder).flatMap(({ key, label }) => (key === 'changedBy' ? [] : [[key, label]])),
);

/** Who changed a work order, and how. The server leaves out what the user may not see. */
export function History({ api, number }: { api: HttpClient; number: number }): View {
  return (
    <section class="hv-card below" aria-labelledby="history">
      <h2 id="history">History</h2>
      <Await
        promise={api.get<{ items: Entry[] }>(`workOrders/${number}/history`)}
        pending={<p class="hv-muted">Loading…</p>}
        catch={<p class="hv-error">The history could not be loaded.</p>}
      >
        {({ items }) => (
          <ul>
            {items.map((entry) => (
              <li>
                {describe(entry)}
                <p class="hv-muted">
                  {entry.user ?? 'server'} ·{' '}
                  {new Date(entry.at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}
                </p>
              </li>
            ))}
          </ul>
        )}
      </Await>
    </section>
  );
}

function describe({ op, changes }: Entry): string {
  if (op !== 'update') return op === 'create' ? 'Raised' : 'Deleted';
  const parts = changes.flatMap(({ path, from = 'not set', to = 'not set' }) => {
    const label = LABELS.get(path[0]);
    if (!label) return [];
    return path[0] === 'lines' ? `${label} changed` : `${label}: ${from} → ${to}`;
  });
  return [...new Set(parts)].join('; ');
}

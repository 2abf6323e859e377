import { For, mount, type View } from 'haversack';
import { useQueryState } from 'haversack/router';
import { Failure } from '../ui/control';
import { formatTime } from '../ui/format';
import { Header } from '../ui/header';
import { InspectionForm } from './inspection-form';
import { airports, inspections } from './stores';

function SyncState(): View {
  const { online, pending } = inspections;
  const text = (): string =>
    [online() ? 'Online' : 'Offline', pending() > 0 && `${pending()} to send`].filter(Boolean).join(' · ');
  return (
    <span role="status" class={['pill', { waiting: () => !online() || pending() > 0 }]}>
      {text}
    </span>
  );
}

function Latest(): View {
  return (
    <ul class="cards" aria-label="Latest inspections">
      <For
        each={inspections.query({ orderBy: '-filedAt', limit: 10 })}
        key="id"
        fallback={
          <li>
            <div class="muted">None yet.</div>
          </li>
        }
      >
        {({ id, airport, runway, condition, filedAt }) => {
          const isSynced = (): boolean => inspections.statusOf(id) === 'synced';
          return (
            <li>
              <div>
                <small class={['pill', { waiting: () => !isSynced() }]}>
                  {() => (isSynced() ? 'Synced' : 'On this device')}
                </small>
                <b>{() => airports.get(airport)?.name ?? airport}</b>
                <span>
                  Runway {runway} · {condition} · {formatTime(filedAt)}
                </span>
              </div>
            </li>
          );
        }}
      </For>
    </ul>
  );
}

function FieldApp(): View {
  return (
    <main class="narrow">
      <div class="bar">
        <h1 class="first">New inspection</h1>
        <SyncState />
      </div>
      <Failure error={() => inspections.online() && inspections.error()} />
      <InspectionForm airport={useQueryState('airport', '', { history: 'push' })} />
      <h2>Latest inspections</h2>
      <Latest />
    </main>
  );
}

mount([<Header />, <FieldApp />], document.body);

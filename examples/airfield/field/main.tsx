import { mount, type View } from 'haversack';
import { Admin, RecordCreate } from 'haversack/admin';
import { createDraftDatabase } from 'haversack/forms/zod';
import { createOfflineStore } from 'haversack/offline';
import { defineAirports, defineInspections, ON_DEVICE, openInspections } from '../collections';
import { Airport } from '../schemas';
import { DemoSignIn, user } from '../ui/session';
import { Waiting } from './waiting';

const airports = defineAirports(createOfflineStore('airports', { ...ON_DEVICE, schema: Airport, keyField: 'iata' }));
const store = openInspections();
const inspections = defineInspections(store, airports);

// Each keystroke and photo goes to the device's storage, so a crash or a flat battery loses nothing.
const draft = { key: `inspection:${user}`, storage: createDraftDatabase() };

function NewInspection(): View {
  const now = (): string => new Date(Math.floor(Date.now() / 60_000) * 60_000).toISOString();
  return (
    <>
      <Waiting store={store} />
      <RecordCreate
        collection={inspections}
        title="New inspection"
        draft={draft}
        initial={() => ({ inspectedAt: now() })}
        onSaved={() => scrollTo(0, 0)}
      />
    </>
  );
}

mount(
  <Admin
    base="/field"
    title="Airfield"
    texts={{ form: { add: () => 'Add a finding' } }}
    pages={[{ path: '', label: 'Inspect', view: NewInspection }]}
    collections={[inspections, airports]}
  >
    <DemoSignIn />
  </Admin>,
  document.body,
);

// A new version waits until the app is closed, so it never reloads the page under someone's hands.
void navigator.serviceWorker?.register('/sw.js', { scope: '/field' });

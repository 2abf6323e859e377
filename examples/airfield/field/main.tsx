import { mount, type View } from 'haversack';
import { Admin, type Collection, RecordCreate } from 'haversack/admin';
import { createDraftDatabase } from 'haversack/forms/zod';
import { openModel } from 'haversack/offline';
import { fieldModel } from '../model';
import { airports, inspections, workOrders } from '../screens';
import { DemoSignIn, ON_DEVICE, user } from '../ui/session';
import { Waiting } from './waiting';

const db = openModel(fieldModel, ON_DEVICE);

// Each keystroke and photo goes to the device's storage, so a crash or a flat battery loses nothing.
const draft = { key: `inspection:${user}`, storage: createDraftDatabase() };

function NewInspection({ collection }: { collection: Collection }): View {
  const now = (): string => new Date(Math.floor(Date.now() / 60_000) * 60_000).toISOString();
  return (
    <>
      <Waiting store={db.inspections} />
      <RecordCreate
        collection={collection}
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
    texts={{ form: { add: (label) => (label === 'Parts' ? 'Add a part' : 'Add a finding') } }}
    model={fieldModel}
    source={db}
    screens={{
      inspections,
      workOrders: {
        ...workOrders,
        can: { create: false, import: false, delete: false },
        overrides: { inspection: { widget: 'hidden' }, crew: { widget: 'hidden' }, finding: { readOnly: true } },
      },
      airports,
      parts: false,
      crews: false,
    }}
    pages={[
      { path: '', label: 'Inspect', view: ({ collections }) => <NewInspection collection={collections.inspections} /> },
    ]}
  >
    <DemoSignIn />
  </Admin>,
  document.body,
);

// A new version waits until the app is closed, so it never reloads the page under someone's hands.
void navigator.serviceWorker?.register('/sw.js', { scope: '/field' });

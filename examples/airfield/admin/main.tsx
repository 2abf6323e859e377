import { mount } from 'haversack';
import { Admin, defineCollection } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { defineAirports, defineInspections, ON_DEVICE, openInspections } from '../collections';
import { Hazard, Strike, ZipCode } from '../schemas';
import { DemoSignIn } from '../ui/session';

// The sync server's REST face. What the office changes here reaches the field devices.
const api = createHttpClient({ baseUrl: '/sync/rest' });

const airports = defineAirports(createRestSource(api, 'airports', { keyField: 'iata' }));

const strikes = defineCollection({
  name: 'strikes',
  label: 'Wildlife strikes',
  schema: Strike,
  source: createRestSource(api, 'strikes'),
  title: ({ species, airport }) => `${species} at ${airport}`,
  sort: '-date',
  columns: [
    'date',
    'airport',
    'species',
    'damage',
    'phase',
    'totalCost',
    ...['state', 'size', 'timeOfDay', 'aircraft', 'operator', 'speed'].map((key) => ({ key, hidden: true })),
  ],
  filters: ['date', 'airport', 'species', 'totalCost', 'damage', 'size', 'timeOfDay', 'phase'],
});

const hazards = defineCollection({
  name: 'hazards',
  schema: Hazard,
  source: createRestSource(api, 'hazards'),
  references: { airport: airports },
  title: ({ kind, airport }) => `${kind} at ${airport}`,
  sort: '-reportedAt',
  columns: ['reportedAt', 'airport', 'kind', 'details'],
  can: { create: false },
});

// Empty at first, to try the import with. An offline store takes many rows at once, where REST takes a request for each.
const zipCodes = defineCollection({
  name: 'zip-codes',
  schema: ZipCode,
  keyField: 'zipCode',
  source: createOfflineStore('zipCodes', { ...ON_DEVICE, schema: ZipCode, keyField: 'zipCode' }),
});

mount(
  <Admin
    base="/admin"
    title="Airfield"
    collections={[airports, defineInspections(openInspections(), airports), strikes, hazards, zipCodes]}
  >
    <DemoSignIn />
  </Admin>,
  document.body,
);

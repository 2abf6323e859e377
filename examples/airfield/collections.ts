// What the office and the field app both have. Each gives its own source for the airports.
import { type Collection, type CollectionOptions, defineCollection } from 'haversack/admin';
import { createImageWidget } from 'haversack/forms/image';
import { createOfflineStore, type OfflineStore, type OfflineStoreOptions } from 'haversack/offline';
import { Airport, Inspection } from './schemas';
import { user } from './ui/session';

export const ON_DEVICE: Pick<OfflineStoreOptions<never>, 'database' | 'user'> & { sync: { url: string } } = {
  database: 'airfield',
  user,
  sync: { url: '/sync' },
};

export function defineAirports(source: CollectionOptions<typeof Airport>['source']): Collection {
  return defineCollection({
    name: 'airports',
    schema: Airport,
    keyField: 'iata',
    source,
    sort: 'iata',
    columns: ['iata', 'name', 'city', 'state', { key: 'country', hidden: true }, 'latitude', 'longitude'],
  });
}

export function openInspections(): OfflineStore<Inspection> {
  return createOfflineStore('inspections', { ...ON_DEVICE, schema: Inspection });
}

export function defineInspections(source: OfflineStore<Inspection>, airports: Collection): Collection {
  return defineCollection({
    name: 'inspections',
    schema: Inspection,
    source,
    references: { airport: airports },
    title: ({ airport, runway }) => `${airport} runway ${runway}`,
    sort: '-inspectedAt',
    columns: ['airport', 'runway', 'inspectedAt', 'condition', 'findings', 'photos', { key: 'notes', hidden: true }],
    filters: ['airport', 'condition', 'inspectedAt', 'lightsWorking'],
    overrides: {
      closureReason: { when: ({ condition }) => condition === 'Closed' },
      lightsWorking: { initial: true },
      lightsOut: { when: ({ lightsWorking }) => !lightsWorking },
    },
    widgets: { file: createImageWidget({ maxSize: 1600, capture: 'environment' }) },
  });
}

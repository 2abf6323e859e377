// What the office and the field app both have. Each gives its own source for the airports.
import { type Collection, type CollectionOptions, defineCollection } from 'haversack/admin';
import { createOfflineStore, type OfflineStoreOptions } from 'haversack/offline';
import { Airport, Inspection } from './schemas';
import { PhotoInput } from './ui/photo';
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

export function defineInspections(airports: Collection): Collection {
  return defineCollection({
    name: 'inspections',
    schema: Inspection,
    source: createOfflineStore('inspections', { ...ON_DEVICE, schema: Inspection }),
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
    widgets: { file: PhotoInput },
  });
}

// The screens that the office and the field app both have.
import type { ScreenOptions } from 'haversack/admin';
import { createImageWidget } from 'haversack/forms/image';
import type { fieldModel } from './model';

type Screen<Name extends keyof typeof fieldModel.definitions> = ScreenOptions<typeof fieldModel.definitions, Name>;

export const airports: Screen<'airports'> = {
  sort: 'iata',
  columns: ['iata', 'name', 'city', 'state', { key: 'country', hidden: true }, 'latitude', 'longitude'],
};

export const inspections: Screen<'inspections'> = {
  sort: '-inspectedAt',
  columns: ['airport', 'runway', 'inspectedAt', 'condition', 'findings', 'photos', { key: 'notes', hidden: true }],
  filters: ['airport', 'condition', 'inspectedAt', 'lightsWorking'],
  overrides: {
    closureReason: { when: ({ condition }) => condition === 'Closed' },
    lightsWorking: { initial: true },
    lightsOut: { when: ({ lightsWorking }) => !lightsWorking },
  },
  widgets: { file: createImageWidget({ maxSize: 1600, capture: 'environment' }) },
};

// The cost is named for everyone. It is left out for those from whom the server hides it.
export const workOrders: Screen<'workOrders'> = {
  path: 'work-orders',
  sort: '-number',
  columns: ['number', 'finding', { key: 'inspection.airport', label: 'Airport' }, 'crew', 'status', 'cost'],
  filters: ['status', 'crew', 'inspection.airport', 'lines.part', 'cost'],
};

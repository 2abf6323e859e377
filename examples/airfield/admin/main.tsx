import { mount } from 'haversack';
import { Admin } from 'haversack/admin';
import { createHttpClient } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { model } from '../model';
import { airports, inspections, workOrders } from '../screens';
import { DemoSignIn, ON_DEVICE } from '../ui/session';
import { History } from './history';
import { Findings, RaiseWorkOrder } from './raise';

// The sync server's REST face. What the office changes here reaches the field devices.
const api = createHttpClient({ baseUrl: '/sync/rest' });

const { definitions } = model;

mount(
  <Admin
    base="/admin"
    title="Airfield"
    model={model}
    source={api}
    screens={{
      airports,
      inspections: {
        ...inspections,
        source: createOfflineStore('inspections', { ...ON_DEVICE, schema: definitions.inspections.schema }),
        below: (inspection) => <Findings inspection={inspection} />,
      },
      workOrders: { ...workOrders, below: ({ number }) => <History api={api} number={number} /> },
      parts: { sort: 'name' },
      crews: { sort: 'name' },
      strikes: {
        label: 'Wildlife strikes',
        sort: '-date',
        columns: [
          'date',
          'airport',
          'species',
          'damage',
          'phase',
          'totalCost',
          ...(['state', 'size', 'timeOfDay', 'aircraft', 'operator', 'speed'] as const).map((key) => ({
            key,
            hidden: true,
          })),
        ],
        filters: ['date', 'airport', 'species', 'totalCost', 'damage', 'size', 'timeOfDay', 'phase'],
      },
      hazards: { sort: '-reportedAt', columns: ['reportedAt', 'airport', 'kind', 'details'], can: { create: false } },
      // Empty at first, to try the import with. An offline store takes many rows at once, where REST takes a request for each.
      zipCodes: {
        path: 'zip-codes',
        source: createOfflineStore('zipCodes', { ...ON_DEVICE, ...definitions.zipCodes }),
      },
    }}
    pages={[
      {
        path: 'work-orders/-/raise',
        view: ({ collections }) => <RaiseWorkOrder collection={collections.workOrders} />,
      },
    ]}
  >
    <DemoSignIn />
  </Admin>,
  document.body,
);

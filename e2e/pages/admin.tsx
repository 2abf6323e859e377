import { match, mount, signal } from 'haversack';
import { Admin, AdminProvider, defineCollection, type Place, RecordEdit, RecordList } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { Owner, Site } from './admin-schemas';

const [, mode = 'rest'] = location.pathname.split('/');
const http = createHttpClient({ baseUrl: '/sync/rest', retry: 0 });
const source = (name: string, schema: any, keyField: string): any =>
  mode === 'offline'
    ? createOfflineStore(name, { schema, keyField, sync: { url: '/sync' } })
    : createRestSource(http, name, { keyField });

const owners = defineCollection({
  name: 'owners',
  schema: Owner,
  source: source('owners', Owner, 'id'),
  sort: 'name',
  can: { delete: false, create: false },
});
const sites = defineCollection({
  name: 'sites',
  schema: Site,
  keyField: 'code',
  source: source('sites', Site, 'code'),
  references: { owner: owners },
  sort: 'code',
  pageSize: 10,
  actions: (builtIn) => [
    ...builtIn,
    { label: 'Fail', run: (records) => Promise.reject(new Error(`${records.length} refused`)) },
  ],
});

function Parts() {
  const place = signal<Place>({ screen: 'list', collection: sites });
  const custom = defineCollection({
    name: 'custom',
    schema: Site,
    keyField: 'code',
    source: source('sites', Site, 'code'),
    columns: ['name', { key: 'shout', label: 'Loud', show: ({ name }) => name.toUpperCase() }, 'area'],
    overrides: { name: { label: 'Titel', widget: 'loud' } },
    widgets: { loud: ({ field, attributes }) => <textarea {...field.bind()} {...attributes} /> },
  });
  return (
    <AdminProvider locale="de" texts={{ search: 'Suche', form: { submit: 'Speichern' } }} onNavigate={place.set}>
      {match(place, (now) =>
        'key' in now ? <RecordEdit collection={custom} id={now.key} /> : <RecordList collection={custom} />,
      )}
    </AdminProvider>
  );
}

const views: Record<string, any> = { parts: <Parts />, alone: <RecordList collection={owners} /> };
document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/api/style.css' }));
mount(
  views[mode] ?? <Admin base={`/${mode}`} title="Test" locale="en-US" collections={[sites, owners]} />,
  document.body,
);

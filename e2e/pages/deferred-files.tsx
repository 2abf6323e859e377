import { mount } from 'haversack';
import { Admin, defineCollection } from 'haversack/admin';
import { createImageWidget } from 'haversack/forms/image';
import { createDraftDatabase, createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import { createOfflineStore } from 'haversack/offline';
import { Site } from './deferred-schema';

const sites = createOfflineStore('sites', { schema: Site, attachments: 'on-demand', sync: { url: '/sync' } });
const widgets = { image: createImageWidget() };
const storage = createDraftDatabase();
const errors: string[] = [];

/** With `?late`, the record is loaded only after the draft is back. */
function Drafted() {
  const form = createFormFromSchema(Site, {
    initial: location.search ? undefined : sites.get('north'),
    draft: { key: 'north', storage, onError: (error) => errors.push(String(error)) },
  });
  Object.assign(window, { form });
  return <SchemaForm form={form} widgets={widgets} onSubmit={(site) => sites.put(site)} />;
}

Object.assign(window, { sites, storage, errors });
await sites.sync();
const collections = [
  defineCollection({ name: 'sites', schema: Site, source: sites, columns: ['name', 'plan'], widgets }),
];
mount(location.pathname === '/draft' ? <Drafted /> : <Admin title="Test" collections={collections} />, document.body);

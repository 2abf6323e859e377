import 'haversack/admin/style.css';
import { mount } from 'haversack';
import { Admin, defineCollection } from 'haversack/admin';
import { createOfflineStore } from 'haversack/offline';
import { Site } from './schema';

const sites = defineCollection({
  name: 'sites',
  schema: Site,
  source: createOfflineStore('sites', { schema: Site, sync: { url: '/sync' } }),
  sort: 'name',
});

mount(<Admin title="Starter" collections={[sites]} />, document.body);

import { For, mount } from 'haversack';
import { createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import { createId, createOfflineStore } from 'haversack/offline';
import { useQueryState } from 'haversack/router';
import * as z from 'zod';

const Site = z.object({ name: z.string().min(1, 'Name the site'), area: z.number().optional() });
const sites = createOfflineStore('sites', { schema: Site.extend({ id: z.string() }), sync: { url: '/sync' } });
const form = createFormFromSchema(Site, { draft: 'site', locale: 'de' });
const search = useQueryState('q', '', { history: 'push' });

async function add(site: z.output<typeof Site>) {
  await sites.put({ ...site, id: createId() });
  form.reset();
}

mount(
  <main>
    <SchemaForm form={form} onSubmit={add} />
    <input id="search" value={search} onInput={(event) => search.set(event.currentTarget.value)} />
    <ul>
      <For each={sites.query({ search, orderBy: 'name' })} key="id">
        {(site) => <li>{() => `${site.name} ${site.area} ${sites.statusOf(site.id)};`}</li>}
      </For>
    </ul>
  </main>,
  document.body,
);
Object.assign(window, { sites });

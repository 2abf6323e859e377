/** @jsxImportSource react */
import { createFormFromSchema } from 'haversack/forms/zod';
import { createOfflineStore } from 'haversack/offline';
import { useBind, useOwned, useSubscribe } from 'haversack/react';
import { useQueryState } from 'haversack/router';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import * as z from 'zod';

const Site = z.object({ name: z.string().min(1) });
const sites = createOfflineStore('sites', { schema: Site, keyField: 'name' });

function App() {
  const form = useOwned(() => createFormFromSchema(Site));
  const tab = useOwned(() => useQueryState('tab', 'edit', { history: 'push' }));
  const save = form.handleSubmit(async (site) => {
    await sites.put(site);
    tab.set('list');
  });
  return (
    <form onSubmit={save}>
      <h1>{useSubscribe(tab)}</h1>
      <input aria-label="Name" {...useBind(form.fields.name)} />
      <p>{useSubscribe(sites.items).map(({ name }) => name)}</p>
    </form>
  );
}

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <StrictMode>
    <App />
  </StrictMode>,
);

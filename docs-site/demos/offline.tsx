import { For, signal } from 'haversack';
import { createOfflineStore, restTransport } from 'haversack/offline';

type Site = { id: string; name: string; notes: string };

/** Stands in for a REST API with one record. The stores, their storage and their sync are the real ones. */
function createApi() {
  let site: Site = { id: 'a', name: 'North field', notes: '' };
  return async (request: Request) => {
    if (request.method === 'PATCH') site = { ...site, ...(await request.json()) };
    return Response.json(request.url.endsWith('/sites') ? [site] : site);
  };
}

function Device({ name, api }: { name: string; api: ReturnType<typeof createApi> }) {
  const online = signal(true);
  const fetch = (url: string, init: RequestInit) =>
    online() ? api(new Request(url, init)) : Promise.reject(new TypeError('Offline'));
  const sync = { transport: restTransport({ url: '/demo', fetch }), interval: 1000 };
  const sites = createOfflineStore<Site>('sites', { database: `demo ${name}`, persist: false, sync });

  function connect(on: boolean) {
    online.set(on);
    if (on) sites.sync().catch(console.error);
  }

  return (
    <fieldset>
      <legend>{name}</legend>
      <label>
        <input type="checkbox" checked={online} onChange={(event) => connect(event.currentTarget.checked)} /> Online
      </label>
      {(['name', 'notes'] as const).map((field) => (
        <input
          aria-label={field}
          placeholder={field}
          disabled={() => !sites.get('a')}
          value={() => sites.get('a')?.[field]}
          onInput={(event) => sites.update('a', { [field]: event.currentTarget.value })}
        />
      ))}
      <output>{() => sites.statusOf('a')}</output>
      <For each={sites.conflicts} key="id">
        {(conflict) => (
          <p>
            <button type="button" onClick={() => sites.resolve(conflict, 'local')}>
              Keep my {conflict.fields.join(' and ')}
            </button>
            <button type="button" onClick={() => sites.resolve(conflict, 'remote')}>
              Keep theirs
            </button>
          </p>
        )}
      </For>
    </fieldset>
  );
}

export default function OfflineDemo() {
  const api = createApi();
  return [
    <p>Take both offline, edit the same field or different ones, and reconnect.</p>,
    <Device name="Phone" api={api} />,
    <Device name="Tablet" api={api} />,
  ];
}

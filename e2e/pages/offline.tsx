import { createId, createOfflineStore } from 'haversack/offline';

// biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP.
document.cookie = 'session=ann; path=/';

const tab = createId();
const sites = createOfflineStore('sites', { sync: { url: '/sync', headers: { 'x-tab': tab } } });

Object.assign(window, { tab, sites, createId });

import { createId, createOfflineStore } from 'haversack/offline';

const tab = createId();
const sites = createOfflineStore('sites', { sync: { url: '/sync', headers: { 'x-tab': tab } } });

Object.assign(window, { tab, sites, createId });

import { createOfflineStore, type OfflineStore } from 'haversack/offline';
import { defineStore } from 'haversack/store';
import { Airport, Inspection } from '../schemas';

const shared = { database: 'airfield', sync: { url: '/sync' } };

export const airports: OfflineStore<Airport> = createOfflineStore('airports', {
  ...shared,
  schema: Airport,
  keyField: 'iata',
});
export const inspections: OfflineStore<Inspection> = createOfflineStore('inspections', {
  ...shared,
  schema: Inspection,
});

/** The airports that this device has filed for, latest first. */
export const useRecent = defineStore('recent-airports', {
  state: () => ({ codes: [] as string[] }),
  actions: {
    add(code: string) {
      this.codes.update((codes) => [...new Set([code, ...codes])].slice(0, 5));
    },
  },
  persist: true,
});

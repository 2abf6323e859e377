import { defineStore } from '../../store/index';

export interface SavedView {
  collection: string;
  name: string;
  /** The list's query, as in its address. */
  query: string;
}

/** What a person has chosen on this device. */
export const usePreferences = /* @__PURE__ */ defineStore('haversack-admin', {
  state: () => ({ views: [] as SavedView[], singleKeys: true }),
  persist: true,
});

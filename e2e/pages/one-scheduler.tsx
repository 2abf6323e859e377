import { batch, effect, mount } from 'haversack';
import { defineForm } from 'haversack/forms';
import { createHttpClient, createResource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { useQueryState } from 'haversack/router';
import { defineStore } from 'haversack/store';

const form = defineForm({ name: { initial: '' }, city: { initial: '' } });
const settings = defineStore('settings', { state: () => ({ theme: 'light', rows: 10 }), persist: true })();
const q = useQueryState('q', '', { history: 'push' });
const page = useQueryState('page', 1, { history: 'push' });
const http = createHttpClient({ baseUrl: '/api' });
const results = createResource(({ key, signal }) => http.get<string>('search', { params: key, signal }), {
  key: () => ({ q: q(), page: page() }),
});
const notes = createOfflineStore<{ id: string; text: string }>('notes');

const runs: string[] = [];
effect(() => {
  const { name, city } = form.values();
  const texts = notes.items().map(({ text }) => text);
  runs.push([name, city, settings.theme(), settings.rows(), q(), page(), texts, results.loading()].join(' '));
});
mount(<output>{results}</output>, document.body);

/** Changes something in each of the five packages, two things where it can. */
function changeEverything(): Promise<unknown> {
  return batch(() => {
    form.fields.name.value.set('Thigpen');
    form.fields.city.value.set('Bay');
    settings.theme.set('dark');
    settings.rows.set(50);
    q.set('runway');
    page.set(2);
    return Promise.all([notes.put({ id: '1', text: 'one' }), notes.put({ id: '2', text: 'two' })]);
  });
}

Object.assign(window, { notes, runs, changeEverything });

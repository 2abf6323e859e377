// Type-checked in a strict project outside the checkout, which has none of the optional peers.
import { computed, For, mount, signal } from 'haversack';
import { defineForm, required } from 'haversack/forms';
import { createHttpClient, createResource } from 'haversack/http';
import { createOfflineStore } from 'haversack/offline';
import { createSyncServer } from 'haversack/offline/server';
import { useQueryState } from 'haversack/router';
import { renderToString } from 'haversack/router/server';
import { defineStore } from 'haversack/store';

const count = signal(1);
const form = defineForm({ name: { initial: '', validators: [required()] } });
const cart = defineStore('cart', { state: () => ({ items: ['tea'] }) })();
const sites = createOfflineStore<{ id: string }>('sites');
const name = createResource(() => createHttpClient().get<string>('/name'));
const view = <For each={sites.items}>{(site) => <input id={site.id} {...form.fields.name.bind()} />}</For>;

mount(view, document.body);
void renderToString(view);
void createSyncServer({ collections: {}, authenticate: () => null });

// Each would pass unnoticed if its type had come out as `any`.
// @ts-expect-error
computed(() => count() * 2)().trim();
// @ts-expect-error
form.values().name.toFixed();
// @ts-expect-error
cart.items.set([1]);
// @ts-expect-error
useQueryState('page', 1).set('2');
// @ts-expect-error
name()?.toFixed();

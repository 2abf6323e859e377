import { mount } from 'haversack';
import { defineStore } from 'haversack/store';

const visits = defineStore('visits', { state: () => ({ days: new Map<string, Date>() }), persist: true })();
const add = () => visits.days.update((days) => new Map(days).set(`day ${days.size}`, new Date(0)));

mount(
  <button type="button" onClick={add}>
    {() => [...visits.days().values()].map((day) => day.getUTCFullYear()).join() || 'None'}
  </button>,
  document.body,
);

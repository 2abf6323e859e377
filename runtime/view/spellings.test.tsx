// @vitest-environment happy-dom
import {
  component,
  computed,
  createContext,
  defineSnippet,
  el,
  For,
  html,
  inject,
  map,
  match,
  onCleanup,
  provide,
  resource,
  signal,
} from 'haversack';
import { describe, expect, it, vi } from 'vitest';
import { gate, onEachHost, settle } from './testing/hosts';

onEachHost((host) => {
  describe('el', () => {
    it('makes elements with children, live text and live props', () => {
      const count = signal(0);
      const kind = computed(() => (count() > 0 ? 'some' : 'none'));
      host.show(
        el('div')(el('h1')(), el('button').props({ className: kind, onclick: () => count(count() + 1) })('n=', count)),
      );
      host.fire(host.find('button'), 'click');
      expect(host.html()).toBe('<div><h1></h1><button class="some">n=1</button></div>');
    });

    it('leaves a builder as it was, so that it can be shared', () => {
      const base = el('p').props({ id: 'a', title: 't' });
      host.show([base.props({ id: 'b' })('x'), base()]);
      expect(host.html()).toBe('<p id="b" title="t">x</p><p id="a" title="t"></p>');
    });

    it('runs every ref with its node in place, and their cleanups at the end', () => {
      const log: string[] = [];
      const note = (name: string) => (node: unknown) => {
        log.push(`${name} ${host.holds(node)}`);
        return () => log.push(`end ${name}`);
      };
      host.mount(el('p').ref(note('a')).props({ id: 'x' }).ref(note('b'))()).dispose();
      expect(log).toEqual(['a true', 'b true', 'end b', 'end a']);
    });
  });

  describe('map', () => {
    it('keeps a row under its key and hands it the new item', () => {
      const sites = signal([
        { id: 1, name: 'a' },
        { id: 2, name: 'b' },
      ]);
      host.show(
        map(
          sites,
          (site) => site.id,
          (site, index) => el('li')(index, () => site().name),
        ),
      );
      const [first, second] = host.findAll('li');
      sites.set([
        { id: 2, name: 'B' },
        { id: 1, name: 'a' },
      ]);
      expect(host.text()).toBe('0B1a');
      expect(host.findAll('li').map((li) => [second, first].indexOf(li))).toEqual([0, 1]);
    });

    it('takes items as their own keys, and ends the refs of rows that go', () => {
      const [names, nodes] = [signal(['a', 'b']), new Map()];
      host.show(
        map(names, (name) =>
          el('li').ref((node) => {
            nodes.set(name(), node);
            return () => nodes.delete(name());
          })(name),
        ),
      );
      names.set(['b', 'c']);
      expect([host.text(), [...nodes.keys()]]).toEqual(['bc', ['b', 'c']]);
    });

    it("lets a fixed array's items be called or read", () => {
      host.show(map([{ name: 'a', length: 3 }], (site) => [site.name, site.length, site().name]));
      host.show(map<{ name?: string }>([{}], (site) => site.name ?? '-'));
      host.show(map([new Date(0)], (date) => date.getTime()));
      host.show(map(Object.entries({ k: 'v' }), ([key, value]) => key + value));
      host.show(map([{ id: 1 }], (site) => JSON.stringify({ ...site })));
      expect(host.text()).toBe('a3a-0kv{"id":1}');
    });
  });

  describe('match', () => {
    it('draws anew for a new value only, and ends what it drew', () => {
      const [count, other, ended] = [signal(1), signal('x'), vi.fn()];
      const draw = vi.fn((odd: boolean) => {
        onCleanup(ended);
        return odd ? el('b')(other()) : null;
      });
      host.show(match(() => count() % 2 === 1, draw));
      count.set(3);
      other.set('y');
      expect([host.html(), draw.mock.calls.length]).toEqual(['<b>x</b>', 1]);
      count.set(2);
      expect([host.html(), ended.mock.calls.length]).toEqual(['', 1]);
    });

    it("passes a resource's status", async () => {
      let answer = gate();
      const site = resource(() => answer.promise);
      host.show(match(site, (now) => (now.status === 'ready' ? now.value : now.status)));
      expect(host.text()).toBe('pending');
      answer.resolve('north');
      await settle();
      expect(host.text()).toBe('north');
      answer = gate();
      site.refetch();
      answer.reject(new Error('down'));
      await settle();
      expect(host.text()).toBe('error');
    });
  });

  describe('html', () => {
    it('makes elements, listeners, spreads and several roots', () => {
      const count = signal(0);
      const rest = { title: 't', id: 'lost' };
      host.show(html`
        <button ...${rest} id="b" @click=${() => count(count() + 1)}>n=${count}</button>
        <>${[1, 2].map((n) => html`<i>${n}</i>`)}<//>
      `);
      host.fire(host.find('button'), 'click');
      expect(host.html()).toBe('<button title="t" id="b">n=1</button><i>1</i><i>2</i>');
    });

    it('keeps a signal live inside a longer attribute', () => {
      const kind = signal<string | null>('warn');
      host.show(html`<p class="row ${kind}" id="n${7}" />`);
      expect(host.html()).toBe('<p class="row warn" id="n7"></p>');
      kind.set(null);
      expect(host.html()).toBe('<p class="row " id="n7"></p>');
    });

    it('shows components, with keys and function children', () => {
      const sites = signal([{ id: 1, name: 'a' }]);
      host.show(html`<${For} each=${sites} key="id">${(site: any) => html`<li>${site.name}</li>`}</${For}>`);
      const li = host.find('li');
      sites.set([
        { id: 1, name: 'a' },
        { id: 2, name: 'b' },
      ]);
      expect([host.text(), host.find('li') === li]).toEqual(['ab', true]);
    });

    it('never reads a value as markup or as another value', () => {
      const text = '<b x="\u00001\u0000">';
      const p = host.show(html`<p title="(${text})">${text}${'!'}</p>`);
      expect([p.textContent, host.findAll('b')]).toEqual([`${text}!`, []]);
      expect(host.html()).toContain(`title="(${text})"`);
      expect(() => host.show(html`<p @click=${'run()'} />`)).toThrow('takes a function');
    });
  });

  describe('component and defineSnippet', () => {
    it('run once where they are shown, whether called or used as a tag', () => {
      const [Theme, count] = [createContext('light'), signal(0)];
      const setup = vi.fn((props: { mark?: string }) => `${inject(Theme)}${count()}${props.mark ?? ''} `);
      const Label = component('app-label', setup);
      const early = Label();
      const Dark = component(() => {
        provide(Theme, 'dark');
        return [early, <Label mark="!" />, Label];
      });
      host.show(<Dark />);
      count.set(1);
      expect([host.text(), setup.mock.calls.length, Label.name]).toEqual(['dark0 dark0! dark0 ', 3, 'app-label']);
    });

    it('lets snippets take several arguments and nest', () => {
      const Badge = defineSnippet((label: string, tone: string) => html`<b class=${tone}>${label}</b>`);
      const Card = defineSnippet((name: string) => html`<p>${name} ${Badge('new', 'red')}</p>`);
      const names = signal(['a']);
      host.show(() => names().map((name) => Card(name)));
      names.set(['b']);
      expect(host.html()).toBe('<p>b <b class="red">new</b></p>');
    });
  });
});

// @vitest-environment happy-dom
import {
  batch,
  computed,
  createContext,
  inject,
  onCleanup,
  onMount,
  provide,
  Show,
  signal,
  type View,
} from 'haversack';
import { describe, expect, it, vi } from 'vitest';
import { onEachHost } from './testing/hosts';

onEachHost((host) => {
  const { show, html } = host;
  describe('children', () => {
    it('shows text, numbers, lists, fragments and nodes, and nothing for booleans and blanks', () => {
      show(
        <p>{['a', 0, null, false, true, undefined, 2n, <>b{'c'}</>, host.adapter.createElement('hr', host.root)]}</p>,
      );
      expect(html()).toBe('<p>a02bc<hr></hr></p>');
    });

    it('follows functions and leaves the rest fixed unless compiled, reusing the text node', () => {
      const count = signal(0);
      const p = show(
        <p>
          {count}|{count()}|{computed(() => count() * 2)}
        </p>,
      );
      const text = p.firstChild;
      count.set(2);
      expect([html(), p.firstChild === text]).toEqual([process.env.COMPILED ? '<p>2|2|4</p>' : '<p>2|0|4</p>', true]);
    });

    it('switches a live child between text, elements, lists and nothing, in its place', () => {
      const view = signal<View>('a');
      show(<p>({view})</p>);
      const steps: [View, string][] = [
        [<b>x</b>, '(<b>x</b>)'],
        [[() => 1, <i />], '(1<i></i>)'],
        [null, '()'],
        ['z', '(z)'],
      ];
      for (const [next, expected] of steps) {
        view.set(next);
        expect(html()).toBe(`<p>${expected}</p>`);
      }
    });

    it('makes a description anew for each place where it stands', () => {
      const icon = <i />;
      show([icon, icon]);
      expect(html()).toBe('<i></i><i></i>');
    });

    it('leaves nothing half drawn when a child throws, and recovers', () => {
      const broken = signal(false);
      const Bad = () => {
        throw new Error('bad');
      };
      show(<p>{() => (broken() ? [<b />, <Bad />] : <i />)}</p>);
      expect(() => broken.set(true)).toThrow('bad');
      expect(html()).toBe('<p></p>');
      broken.set(false);
      expect(html()).toBe('<p><i></i></p>');
    });
  });

  describe('components', () => {
    it('run once, whatever they read, and scope their context', () => {
      const [Theme, count] = [createContext('light'), signal(0)];
      const Label = vi.fn(() => [inject(Theme), count(), count]);
      const Dark = (props: { children: View }) => {
        provide(Theme, 'dark');
        return props.children;
      };
      show(() => [
        <Dark>
          <Label />
        </Dark>,
        ' ',
        <Label />,
      ]);
      count.set(1);
      expect([html(), Label.mock.calls.length]).toEqual(['dark01 light01', 2]);
    });

    it('get a key that follows a spread', () => {
      const Echo = (props: { key: string; a: string; children: string }) => [props.key, props.a, props.children];
      show(
        <Echo {...{ a: 'a' }} key="k">
          c
        </Echo>,
      );
      expect(html()).toBe('kac');
    });
  });

  describe('refs', () => {
    it('runs refs and onMount with the nodes in the document, and their cleanups before the nodes go', () => {
      const log: unknown[] = [];
      const open = signal(true);
      const ref = (node: any) => {
        log.push(`ref ${host.holds(node)}`);
        return () => log.push(`unref ${host.holds(node)}`);
      };
      const Panel = () => {
        onMount(() => log.push(html()));
        onCleanup(() => log.push('cleanup'));
        return <p ref={ref} />;
      };
      show(
        <div>
          <Show when={open}>
            <Panel />
          </Show>
        </div>,
      );
      open.set(false);
      open.set(true);
      const shown = ['<div><p></p></div>', 'ref true'];
      expect(log).toEqual([...shown, 'unref true', 'cleanup', ...shown]);
    });
  });

  describe('Show', () => {
    it('keeps its children from one truthy value to another', () => {
      const count = signal(1);
      show(
        <Show when={count} fallback={() => 'none'}>
          <p>{count}</p>
        </Show>,
      );
      const p = host.find('p');
      count.set(2);
      expect([html(), host.find('p') === p]).toEqual(['<p>2</p>', true]);
      count.set(0);
      expect(html()).toBe('none');
    });

    it('hands the value to a function, and never lets children see it gone', () => {
      const [user, mark] = [signal<{ name: string } | null>({ name: 'a' }), signal('!')];
      show(<Show when={user}>{(value) => [value.name, () => mark() + user()!.name]}</Show>);
      user.set({ name: 'b' });
      expect(html()).toBe('b!b');
      batch(() => [mark.set('?'), user.set(null)]);
      expect(html()).toBe('');
    });
  });

  describe('props and listeners', () => {
    it('reach the host, follow signals, and end with the view', () => {
      const [title, clicked] = [signal<string | null>('a'), vi.fn()];
      const app = host.mount(<p class={['x', { y: title }]} title={title} onClick={clicked} />);
      expect(html()).toBe('<p class="x y" title="a"></p>');
      title.set(null);
      expect(html()).toBe('<p class="x"></p>');
      const p = host.find('p');
      host.fire(p, 'click');
      app.dispose();
      host.fire(p, 'click');
      expect([html(), clicked.mock.calls.length]).toEqual(['', 1]);
    });
  });
});

// @vitest-environment happy-dom
// Runs only with its JSX compiled.
import { Await, ErrorBoundary, For, Show, signal, type View } from 'haversack';
import { createRouter, Link } from 'haversack/router';
import { expect, it, vi } from 'vitest';
import { onEachHost, settle } from '../view/testing/hosts';

onEachHost((host) => {
  it('makes calls and getters live in children and attributes, and functions still so', () => {
    const count = signal(1);
    const box = {
      signal: count,
      get twice() {
        return count() * 2;
      },
    };
    host.show(
      <p title={`n${count()}`} id={box.signal} class={{ big: count() > 1 }}>
        {count()} {box.twice} {box.signal}
        <b />
        {[count()]}
      </p>,
    );
    count.set(2);
    expect(host.html()).toBe('<p title="n2" id="2" class="big">2 4 2<b></b>2</p>');
  });

  it('gives components lazy props, which a spread hands on, and works each out once', () => {
    const [count, make] = [signal(1), vi.fn(() => 'made')];
    const Inner = (props: any) => <i {...props} lang="en" />;
    const Outer = (props: any) => [props.fixed, props.fixed, <Inner title={props.count}>{props.children}</Inner>];
    host.show(
      <Outer count={count()} fixed={make()} unread={make()}>
        {count() + 1}
      </Outer>,
    );
    count.set(2);
    expect([host.html(), make.mock.calls.length]).toEqual(['mademade<i title="2" lang="en">3</i>', 1]);
  });

  it('works with the built-in components', async () => {
    const [user, id] = [signal<any>(null), signal(1)];
    const rows = { draw: (tag: string) => tag };
    const load = vi.fn(async (n: number) => `#${n}`);
    host.show([
      <Show when={user()} fallback={id()}>
        <b onClick={user().wave}>{user().name}</b>
      </Show>,
      <Show when={user()}>{user().name}</Show>,
      <For each={user()?.tags}>{rows.draw}</For>,
      <ErrorBoundary fallback={String}>{id()}</ErrorBoundary>,
      <Await promise={load(id())}>{(text) => text}</Await>,
    ]);
    id.set(2);
    expect(host.text()).toBe('22');
    user.set({ name: 'a', tags: ['x'] });
    const b = host.find('b');
    user.set({ name: 'b', tags: ['y'] });
    await settle();
    expect([host.text(), host.find('b') === b, load.mock.calls.length]).toEqual(['bby2#2', true, 2]);
  });

  it('keeps a branch for as long as its test chooses it', () => {
    const count = signal(1);
    host.show(
      <p>
        {count() > 0 ? <input /> : count()}
        {count() && <b />}
      </p>,
    );
    const nodes = [host.find('input'), host.find('b')];
    count.set(2);
    expect(nodes.map(host.holds)).toEqual([true, true]);
    count.set(0);
    expect(host.html()).toBe('<p>00</p>');
  });

  it("gives a conditional prop its branch's value", () => {
    const on = signal(false);
    const Card = (props: any) => (
      <p>
        {props.items.length}
        {props.footer ? props.footer : 'none'}
      </p>
    );
    host.show(<Card items={on() ? [<b />] : []} footer={on() && <i />} />);
    expect(host.html()).toBe('<p>0none</p>');
    on.set(true);
    expect(host.html()).toBe('<p>1<i></i></p>');
  });

  it('reads a reassigned variable as it was, and lets a listener change it', () => {
    const [names, views] = [['a', 'b'], [] as View[]];
    let [i, clicks] = [0, 0];
    for (; i < names.length; i++)
      views.push(
        <Show when={true}>
          <b onClick={() => clicks++}>{names[i]}</b>
        </Show>,
      );
    host.show(views);
    host.fire(host.find('b'), 'click');
    expect([host.text(), clicks]).toEqual(['ab', 1]);
  });

  it('does not undo typing for a value that is the same, nor remake a fallback', () => {
    const user = signal({ name: 'a', age: 1 });
    host.show(
      <p>
        {user().age > 9 || <input value={user().name} />}
        {user().name ?? <b />}
      </p>,
    );
    const input = Object.assign(host.find('input'), { value: 'typed' });
    user.set({ name: 'a', age: 2 });
    expect([host.holds(input), input.value, host.text()]).toEqual([true, 'typed', 'a']);
  });

  it('leaves `await` where it is, and keeps `this`', async () => {
    const Echo = (props: { text: string; children?: View }) => [props.text, props.children];
    const owner = {
      name: 'own',
      view() {
        return <Echo text={this.name} />;
      },
    };
    host.show([
      <Echo text={await Promise.resolve('a')}>
        <b>{await Promise.resolve('b')}</b>
      </Echo>,
      owner.view(),
    ]);
    expect(host.text()).toBe('abown');
  });

  it('reads text as JSX does', () => {
    host.show(
      <p title="a&amp;b" key="dropped">
        &lt;é&#x1F600;&nbsp;&unknown;
        {/* nothing */}
        one two <b /> `${'{'}"
      </p>,
    );
    expect(host.html()).toBe('<p title="a&b"><é😀\u00a0&unknown;one two <b></b> `${"</p>');
  });

  it('keeps a link live', () => {
    const [router, id] = [createRouter({ routes: [], history: 'memory' }), signal(1)];
    const link = host.show(
      <Link to={`/sites/${id()}`} title={`t${id()}`}>
        {id()}
      </Link>,
    );
    id.set(2);
    expect([link.textContent, host.html()]).toEqual(['2', '<a title="t2" href="/sites/2">2</a>']);
    router.dispose();
  });

  it.runIf(host.root === document.body)('clones static structure in place of making it', () => {
    const row = (text: string) => (
      <li class="row">
        <a href="#top">{text}</a>
      </li>
    );
    host.show(row('a'));
    const create = vi.spyOn(document, 'createElement');
    host.show(row('b'));
    expect([host.text(), create.mock.calls]).toEqual(['ab', []]);
    expect(host.show(<svg>{row('c')}</svg>).firstChild.namespaceURI).toContain('svg');
  });
});

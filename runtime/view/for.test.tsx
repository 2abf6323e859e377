// @vitest-environment happy-dom
import fc from 'fast-check';
import { batch, For, onCleanup, Show, signal } from 'haversack';
import { expect, it, vi } from 'vitest';
import { onEachHost } from './testing/hosts';

onEachHost((host) => {
  const { mount } = host;

  it('matches any sequence of lists, keeping the nodes of rows that stay and ending those that go', () => {
    const lists = fc.array(fc.array(fc.nat(11), { maxLength: 12 }), { maxLength: 8 });
    fc.assert(
      fc.property(lists, (steps) => {
        const items = signal<number[]>([]);
        let alive = 0;
        const row = (item: number, index: () => number) => {
          alive++;
          onCleanup(() => alive--);
          // Rows of no node, one node and several, with a live one in front.
          if (item === 0) return null;
          return [
            <Show when={() => index() % 2}>odd </Show>,
            <li>
              {item}@{index}|
            </li>,
          ];
        };
        const app = mount(
          <ul>
            [
            <For each={items} fallback="none">
              {row}
            </For>
            ]
          </ul>,
        );
        const nodeOf = (item: number) => host.findAll('li').find((li) => li.textContent.startsWith(`${item}@`));
        for (const next of steps) {
          const unique = (list: number[], item: number) => list.filter((each) => each === item).length === 1;
          const staying = next.filter((item) => unique(next, item) && unique(items(), item));
          const nodes = staying.map(nodeOf);
          items.set(next);
          const rows = next.map((item, i) => (item === 0 ? '' : `${i % 2 ? 'odd ' : ''}${item}@${i}|`));
          expect(app.element.textContent).toBe(`[${next.length > 0 ? rows.join('') : 'none'}]`);
          expect(staying.every((item, i) => nodeOf(item) === nodes[i])).toBe(true);
          expect(alive).toBe(next.length);
        }
        app.dispose();
        expect(alive).toBe(0);
      }),
      { seed: 11, numRuns: 300 },
    );
  });

  it('moves only the two rows of a swap', () => {
    const items = signal([...'abcdefgh']);
    mount(
      <ul>
        <For each={items}>{(item) => <li>{item}</li>}</For>
      </ul>,
    );
    const move = vi.spyOn(host.adapter, 'moveBefore');
    items.set([...'agcdefbh']);
    expect(move.mock.calls.map(([node]: any[]) => node.textContent)).toEqual(['g', 'b']);
  });

  it('under a key, keeps a row whose item is equal and redraws one whose item changed', () => {
    const items = signal([
      { id: 1, tags: ['a'] },
      { id: 2, tags: ['b'] },
    ]);
    const { element } = mount(
      <ul>
        <For each={items} key={(item) => item.id}>
          {(item) => <li>{item.tags}</li>}
        </For>
      </ul>,
    );
    const first = host.find('li');
    items.set([
      { id: 2, tags: ['c'] },
      { id: 1, tags: ['a'] },
    ]);
    expect([element.textContent, host.findAll('li')[1] === first]).toEqual(['ca', true]);
  });

  it('follows an array changed in place, and takes a missing one as empty', () => {
    const items = signal<string[] | undefined>(['a'], { equals: false });
    const { element } = mount(
      <p>
        <For each={items} fallback="none">
          {(item) => item}
        </For>
      </p>,
    );
    items.peek()!.push('b');
    items.set(items.peek());
    expect(element.textContent).toBe('ab');
    items.set(undefined);
    expect(element.textContent).toBe('none');
  });

  it('removes a row before its bindings can see its data gone', () => {
    const [names, ids] = [signal<any>({ a: { text: 'A' } }), signal(['a'])];
    const { element } = mount(
      <p>
        <For each={ids}>{(id) => () => names()[id].text}</For>
      </p>,
    );
    batch(() => [names.set({ b: { text: 'B' } }), ids.set(['b'])]);
    expect(element.textContent).toBe('B');
  });

  it('draws the other rows when one throws, and tries it again on the next change', () => {
    const items = signal<string[]>([]);
    let broken = true;
    const row = (item: string) => {
      if (item === 'b' && broken) throw new Error('bad row');
      return item;
    };
    const { element } = mount(
      <p>
        <For each={items}>{row}</For>
      </p>,
    );
    expect(() => items.set([...'abc'])).toThrow('bad row');
    expect(element.textContent).toBe('ac');
    broken = false;
    items.set([...'abcd']);
    expect(element.textContent).toBe('abcd');
  });
});

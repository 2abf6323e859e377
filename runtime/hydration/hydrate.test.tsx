// @vitest-environment happy-dom
import fc from 'fast-check';
import {
  defineCapability,
  ErrorBoundary,
  For,
  hydrate,
  mount,
  Portal,
  resource,
  Show,
  Suspense,
  signal,
  type View,
} from 'haversack';
import { renderToString } from 'haversack/router/server';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { settle } from '../view/testing/hosts';

beforeEach(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => {
  vi.restoreAllMocks();
  document.body.replaceChildren();
});

function serve(view: View): HTMLElement {
  const container = document.body.appendChild(document.createElement('div'));
  container.innerHTML = renderToString(view);
  return container;
}

const elementsOf = (container: Element) => [...container.querySelectorAll('*')];

const { tree } = fc.letrec<any>((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('', 'a', 'ab', ' ', '<&'),
    fc.record({
      kind: fc.constantFrom('div', 'span', 'live', 'show', 'for', 'boundary', 'text'),
      children: fc.array(tie('tree'), { maxLength: 3 }),
    }),
  ),
}));

function draw(node: any, count: () => number): View {
  if (typeof node === 'string') return node;
  const children = node.children.map((child: any) => draw(child, count));
  const views: Record<string, View> = {
    div: <div title={() => (count() % 2 ? `n${count()}` : null)}>{children}</div>,
    span: <span class={{ odd: () => count() % 2 }}>{children}</span>,
    live: () => (count() % 2 ? children : 'even'),
    show: (
      <Show when={() => count() > 1} fallback="few">
        {children}
      </Show>
    ),
    for: <For each={() => [0, 1, 2].map((i) => (i + count()) % 4)}>{(item) => [item, children]}</For>,
    boundary: <ErrorBoundary fallback={String}>{children}</ErrorBoundary>,
    text: count,
  };
  return views[node.kind];
}

function expectLikeMounted(container: HTMLElement, view: View, count: (value: number) => void) {
  const fresh = document.createElement('div');
  const app = mount(view, fresh);
  for (const next of [1, 2, 0, 3]) {
    expect(container.innerHTML).toBe(fresh.innerHTML);
    count(next);
  }
  app.dispose();
}

it('reuses every element of matching HTML, and then behaves as a mounted view does', () => {
  fc.assert(
    fc.property(tree, fc.nat(3), (shape, start) => {
      const count = signal(start);
      const view = draw(shape, count);
      const container = serve(view);
      const before = elementsOf(container);
      const app = hydrate(view, container);
      expect(elementsOf(container).every((element, i) => element === before[i])).toBe(true);
      expectLikeMounted(container, view, count);
      app.dispose();
      expect(container.childNodes.length).toBe(0);
    }),
    { seed: 5, numRuns: 200 },
  );
  expect(console.warn).not.toHaveBeenCalled();
});

it("recovers from any other view's HTML", () => {
  fc.assert(
    fc.property(tree, tree, (served, wanted) => {
      const count = signal(2);
      const container = serve(draw(served, () => 1));
      const view = draw(wanted, count);
      const app = hydrate(view, container);
      expectLikeMounted(container, view, count);
      app.dispose();
    }),
    { seed: 6, numRuns: 200 },
  );
  expect(console.warn).toHaveBeenCalled();
});

it('attaches listeners, gives refs the nodes of the page, and leaves scripts alone', () => {
  const [clicked, ref, given] = [vi.fn(), vi.fn(), document.createElement('canvas')];
  const view = (extra?: Node) => (
    <button type="button" onClick={clicked} ref={ref}>
      {extra}go
    </button>
  );
  const container = serve(view());
  container.append(document.createElement('script'));
  const button = container.querySelector('button')!;
  const app = hydrate(view(given), container);
  button.click();
  expect([ref.mock.calls[0]![0], app.element, given.parentNode].map((node) => node === button)).toEqual([
    true,
    true,
    true,
  ]);
  app.dispose();
  button.click();
  expect([clicked.mock.calls.length, container.innerHTML]).toEqual([1, '<script></script>']);
});

it('keeps a fallback until its content has loaded, and fills portals', async () => {
  const Report = () => <b>{resource(async () => 'clear')}</b>;
  const view = [
    <Suspense fallback={<i>wait</i>}>
      <Report />
    </Suspense>,
    <Portal>
      <aside />
    </Portal>,
  ];
  const container = serve(view);
  const fallback = container.firstChild;
  hydrate(view, container);
  expect([container.firstElementChild === fallback, document.body.lastElementChild?.localName]).toEqual([
    true,
    'aside',
  ]);
  await settle();
  expect([container.innerHTML, vi.mocked(console.warn).mock.calls]).toEqual(['<b>clear</b>', []]);
});

it("mounts a client-only component in its placeholder's place, without taking a sibling's node", () => {
  const Notes = defineCapability<string>('Notes', { clientOnly: true });
  const Note = () => <p>{Notes.use()}</p>;
  const Page = () => (
    <main>
      <Note />
      <p>served</p>
    </main>
  );
  const container = serve(<Page />);
  const [main, , p] = elementsOf(container);
  hydrate(<Page />, container, { caps: [[Notes, () => 'local']] });
  expect(container.innerHTML).toBe('<main><p>local</p><p>served</p></main>');
  expect([container.firstChild === main, main!.lastChild === p, vi.mocked(console.warn).mock.calls]).toEqual([
    true,
    true,
    [],
  ]);
});

it("leaves the server's HTML when the view throws", () => {
  const container = serve(<p>served</p>);
  const Bad = () => {
    throw new Error('bad');
  };
  expect(() => hydrate(<Bad />, container)).toThrow('bad');
  expect(container.innerHTML).toBe('<p>served</p>');
});

// @vitest-environment happy-dom
import { createContext, ErrorBoundary, inject, mount, Portal, provide, Show, signal } from 'haversack';
import { expect, it } from 'vitest';
import { onEachHost } from './testing/hosts';

onEachHost((host) => {
  it('shows its children in a target that comes later, with context, live parts and refs', () => {
    const [Theme, target, open, count] = [createContext('light'), signal<any>(null), signal(true), signal(0)];
    const seen: boolean[] = [];
    const Body = () => <p ref={(p) => seen.push(host.holds(p))}>{inject(Theme)}</p>;
    const App = () => {
      provide(Theme, 'dark');
      return [
        <aside ref={target.set} />,
        <main>
          <Show when={open}>
            <Portal target={target}>{() => (count() ? count() : <Body />)}</Portal>
          </Show>
        </main>,
      ];
    };
    host.show(<App />);
    expect([host.html(), seen]).toEqual(['<aside><p>dark</p></aside><main></main>', [true]]);
    count.set(1);
    expect(host.html()).toBe('<aside>1</aside><main></main>');
    open.set(false);
    expect(host.find('aside').childNodes.length).toBe(0);
  });

  it('moves the same nodes when its target changes', () => {
    const [a, b] = [host.show(<nav />), host.show(<aside />)];
    const target = signal(a);
    host.show(
      <Portal target={target}>
        <p />
      </Portal>,
    );
    const p = host.find('p');
    target.set(b);
    expect([host.html(), host.find('p') === p]).toEqual(['<nav></nav><aside><p></p></aside>', true]);
  });

  it('reports to the error boundary where it stands, and leaves nothing in its target', () => {
    const broken = signal(false);
    const risky = () => {
      if (broken()) throw new Error('bad');
      return 'fine';
    };
    const aside = host.show(<aside />);
    host.show(
      <ErrorBoundary fallback={String}>
        <Portal target={aside}>
          <p>{risky}</p>
        </Portal>
      </ErrorBoundary>,
    );
    broken.set(true);
    expect(host.html()).toBe('<aside></aside>Error: bad');
  });
});

it('goes to the body or to a selector, and names one that matches nothing', () => {
  const app = mount(
    <main>
      <Portal>a</Portal>
      <Portal target="#toasts">b</Portal>
      <div id="toasts" />
    </main>,
    document.body,
  );
  expect(document.body.innerHTML).toBe('<main><div id="toasts">b</div></main>a');
  app.dispose();
  expect(document.body.childNodes.length).toBe(0);
  expect(() => mount(<Portal target="#none">x</Portal>, document.body)).toThrow('#none, was not found');
});

it("draws in its target's namespace", () => {
  const svg = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  mount(
    <Portal target={svg}>
      <circle />
    </Portal>,
  );
  expect(svg.firstElementChild?.namespaceURI).toBe(svg.namespaceURI);
});

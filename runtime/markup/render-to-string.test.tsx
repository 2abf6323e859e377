import {
  Await,
  computed,
  defer,
  defineCapability,
  ErrorBoundary,
  For,
  onCleanup,
  onMount,
  Portal,
  resource,
  Show,
  Suspense,
  signal,
} from 'haversack';
import { renderToString } from 'haversack/router/server';
import { defineStore } from 'haversack/store';
import { describe, expect, it, vi } from 'vitest';

it('writes elements, attributes and live values as they are now', () => {
  const on = signal(true);
  const view = (
    <p
      class={['a', { b: on }]}
      style={{ fontSize: '2px', top: null }}
      hidden={false}
      aria-busy={false}
      prop:rows={[]}
      onClick={() => {}}
    >
      <Show when={on}>{computed(() => 0)}</Show>
      <br />
      <For each={['x', 'y']}>
        {(item, index) => (
          <i>
            {item}
            {index}
          </i>
        )}
      </For>
    </p>
  );
  expect(renderToString(view)).toBe(
    '<p class="a b" style="font-size:2px" aria-busy="false">0<br><i>x0</i><i>y1</i></p>',
  );
});

it("writes controls' state the way that HTML holds it", () => {
  expect(renderToString([<input value="a" disabled checked={1 as any} />, <textarea value={'\nb'} />])).toBe(
    '<input disabled="" checked="" value="a"><textarea>\n\nb</textarea>',
  );
  expect(
    renderToString(
      <select value="b">
        <option selected>a</option>
        <optgroup>
          <option> b </option>
        </optgroup>
      </select>,
    ),
  ).toBe('<select><option>a</option><optgroup><option selected=""> b </option></optgroup></select>');
});

it('runs no ref, mount callback, request or timer, and ends what it made', async () => {
  const [ran, ended] = [vi.fn(async () => 'x'), vi.fn()];
  const Later = defer(ran, { trigger: { type: 'custom', when: () => true }, loading: () => 'later' });
  const Page = () => {
    onMount(ran);
    onCleanup(ended);
    return [
      <i ref={ran} />,
      <Suspense fallback="wait">{() => resource(ran)}</Suspense>,
      <Later />,
      <Portal>toast</Portal>,
      <Await promise={Promise.reject(new Error('unheard'))} pending="…" />,
    ];
  };
  expect(renderToString(<Page />)).toBe('<i></i>waitlater…');
  await new Promise((resolve) => setTimeout(resolve));
  expect([ran.mock.calls.length, ended.mock.calls.length]).toEqual([0, 1]);
});

it('shares no store between calls', () => {
  const useCount = defineStore('rendered', { state: () => ({ count: 0 }) });
  const Page = () => [useCount().count.update((count) => count + 1), useCount().count()] as any;
  expect([renderToString(<Page />), renderToString(<Page />)]).toEqual(['1', '1']);
});

describe('text stays text', () => {
  it('in content, attributes and style sheets', () => {
    const text = '"></style><img src=x>&amp;\r';
    const escaped = '&quot;&gt;&lt;/style&gt;&lt;img src=x&gt;&amp;amp;&#13;';
    expect(
      renderToString(
        <p title={text} class={text}>
          {text}
        </p>,
      ),
    ).toBe(`<p title="${escaped}" class="${escaped}">${escaped}</p>`);
    expect(
      renderToString(
        <style>
          {'a > b {}<'}
          {'/style>'}
        </style>,
      ),
    ).toBe('<style>a > b {}\\3c /style></style>');
  });

  it.each([
    'red;position:fixed',
    'red}',
    '"',
    'url(a"b);top:0;x:")',
    'calc(1px',
    '(]',
    'red/*',
    'a\\',
    'red !important',
  ])('by leaving out the style %s', (color) => {
    expect(renderToString(<p style={{ color, top: 0, 'a;b': 1 }} />)).toBe('<p style="top:0"></p>');
  });

  it.each(['url(data:image/png;base64,AA==)', "url('a;b') , rgb(0 0 0 / 50%)", "'a\\';b'"])(
    'but keeping the style %s',
    (background) => {
      expect(renderToString(<p style={{ background }} />)).toBe(`<p style="background:${background}"></p>`);
    },
  );

  it('by refusing names that would break out', () => {
    const Tag = 'img src=x' as any;
    for (const view of [<Tag />, <p {...{ 'a="" x': 1 }} />])
      expect(() => renderToString(view)).toThrow('cannot be the name');
  });
});

describe('a client-only capability', () => {
  const Notes = defineCapability<string>('Notes', { clientOnly: true });
  const placeholder = '<span data-hv-client-only=""></span>';

  it('leaves a placeholder for the nearest component, however it is used', () => {
    const InSetup = () => Notes.use();
    const Live = () => [<b />, <p>{() => Notes.use()}</p>];
    const Guarded = () => <ErrorBoundary fallback={() => 'failed'}>{() => Notes.use()}</ErrorBoundary>;
    const Optional = () => String(Notes.tryUse());
    const Page = () => (
      <main>
        <InSetup />a<Live />b<Guarded />
        <Optional />
        <tr>
          <InSetup />
        </tr>
      </main>
    );
    Notes.install('on the server too');
    expect(renderToString(<Page />)).toBe(
      `<main>${placeholder}a${placeholder}b${placeholder}null<tr><template data-hv-client-only=""></template></tr></main>`,
    );
  });

  it('leaves other errors to their boundary or to the caller', () => {
    const Bad = () => {
      throw new Error('bad');
    };
    expect(
      renderToString(
        <ErrorBoundary fallback={String}>
          <p>
            <Bad />
          </p>
        </ErrorBoundary>,
      ),
    ).toBe('Error: bad');
    expect(() => renderToString(<Bad />)).toThrow('bad');
  });
});

// @vitest-environment happy-dom
import { batch, createScope, effect, mount, onCleanup, signal } from 'haversack';
import {
  createMemoryHistory,
  createRouter,
  enableSnapshots,
  Link,
  notFound,
  Outlet,
  type Route,
  Router,
  redirect,
  shape,
  useBlocker,
  useLoaderData,
  useParams,
  useQueryState,
  useSearch,
} from 'haversack/router';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

function open(routes: Route[], at = '/', options = {}) {
  return createScope((dispose) => {
    onTestFinished(dispose);
    const history = createMemoryHistory(at);
    const router = createRouter({ routes, history, ...options });
    const { element } = mount(
      <div>
        <Router router={router} />
      </div>,
    );
    return {
      router,
      history,
      element,
      dispose,
      text: () => element.textContent,
      href: () => history.url().href.slice(16),
    };
  });
}

const page = (path: string, more: Partial<Route> = {}): Route => ({
  path,
  view: ({ params }) => `${path} ${JSON.stringify(params)}`,
  ...more,
});
const says = (path: string, text: string, more: Partial<Route> = {}): Route => ({
  path,
  view: () => [text, <Outlet />],
  ...more,
});

/** A loader whose answers the test gives. */
function manual() {
  const calls: { signal: AbortSignal; resolve(value: unknown): void; reject(error: unknown): void }[] = [];
  const loader = ({ signal }: any) => new Promise((resolve, reject) => calls.push({ signal, resolve, reject }));
  return { calls, loader };
}

describe('matching', () => {
  const routes = [
    page('/*'),
    page('/a/:id'),
    page('/a/new'),
    page('/a/:id/log/:day?'),
    page('/files/*rest'),
    page('/:lang?/über'),
    page('/'),
  ];
  it.each([
    ['/', '/ {}'],
    ['/a/new/', '/a/new {}'],
    ['/a/x%2Fy%20z', '/a/:id {"id":"x/y z"}'],
    ['/a/%E0%A4', '/a/:id {"id":"%E0%A4"}'],
    ['/a/new/log', '/a/:id/log/:day? {"id":"new"}'],
    ['/a/1/log/2', '/a/:id/log/:day? {"id":"1","day":"2"}'],
    ['/files', '/files/*rest {"rest":""}'],
    ['/files/a/b', '/files/*rest {"rest":"a/b"}'],
    ['/de/über', '/:lang?/über {"lang":"de"}'],
    ['/über', '/:lang?/über {}'],
    ['/a/1/other', '/* {"*":"a/1/other"}'],
  ])('%s', (path, shown) => {
    expect(open(routes, path).text()).toBe(shown);
  });

  it('takes an index, a layout with no segment, a base, and shows not found', async () => {
    const nested = [
      says('/', 'root ', {
        children: [says('', 'frame ', { children: [says('x', 'x')] }), says('', 'index'), says('list', 'list')],
      }),
    ];
    const { router, text, href } = open(nested, '/app', { base: '/app/', notFound: () => 'missing' });
    const seen = [text()];
    for (const to of ['/x', 'list', '/none']) {
      await router.navigate(to);
      seen.push(`${href()} ${router.route().path} ${text()}`);
    }
    expect(seen).toEqual([
      'root index',
      '/app/x /x root frame x',
      '/app/list /list root list',
      '/app/none /none missing',
    ]);
    expect(open(nested, '/apple', { base: 'app' }).text()).toBe('Page not found');
  });
});

it('keeps a layout mounted, remakes a view whose params change, and ends all that a route made', async () => {
  const log: string[] = [];
  const logged = (name: string) => () => {
    const params = useParams();
    log.push(`+${name}`);
    onCleanup(() => log.push(`-${name}`));
    return [() => params().id, <Outlet />];
  };
  const loader = ({ signal }: any) => {
    signal.addEventListener('abort', () => log.push('abort'));
    onCleanup(() => log.push('-loader'));
  };
  const { router, text, dispose } = open(
    [{ path: '/a', view: logged('layout'), children: [{ path: ':id', view: logged('item'), loader }] }],
    '/a/1',
  );
  await router.navigate('/a/1?tab=2#top');
  expect([log.splice(0), router.route()]).toEqual([
    ['+layout', '+item'],
    { path: '/a/1', params: { id: '1' }, query: { tab: '2' }, hash: '#top' },
  ]);
  await router.navigate('/a/2');
  expect([log.splice(0), text()]).toEqual([['-loader', 'abort', '-item', '+item'], '22']);
  dispose();
  expect(log).toEqual(['-item', '-layout', '-loader', 'abort']);
});

describe('loaders', () => {
  it('run in parallel with a lazy view, while the old page and address stay', async () => {
    const [outer, inner] = [manual(), manual()];
    const lazy = vi.fn(async () => ({ default: () => useLoaderData<string>() }));
    const routes = [
      says('/', 'home'),
      {
        path: '/a',
        loader: outer.loader,
        view: ({ data }: any) => [data, <Outlet />],
        children: [{ path: 'b', loader: inner.loader, lazy }],
      },
    ];
    const { router, text, href } = open(routes);
    const going = router.navigate('/a/b');
    expect([outer.calls.length, inner.calls.length, lazy.mock.calls.length, router.pending(), text(), href()]).toEqual([
      1,
      1,
      1,
      true,
      'home',
      '/',
    ]);
    inner.calls[0]!.resolve('inner');
    outer.calls[0]!.resolve('outer ');
    expect([await going, router.pending(), text(), href()]).toEqual([true, false, 'outer inner', '/a/b']);
  });

  it('of a slow earlier navigation are aborted, and never replace a later one', async () => {
    const slow = manual();
    const { router, text, history } = open([says('/', 'home'), says('/slow', 'slow', slow), says('/quick', 'quick')]);
    const first = router.navigate('/slow');
    await router.navigate('/quick');
    expect([await first, slow.calls[0]!.signal.aborted]).toEqual([false, true]);
    slow.calls[0]!.resolve(1);
    await new Promise((resolve) => setTimeout(resolve));
    expect(text()).toBe('quick');
    history.go(-1);
    expect(text()).toBe('home');
  });

  it('run again for the query only if they read it, and remount nothing', async () => {
    const [plain, made] = [vi.fn(), vi.fn()];
    const view = (props: any) => {
      made();
      const search = useSearch<{ page: number }>(props);
      return () => `${search.page}:${props.data()}`;
    };
    const child = {
      path: '',
      search: shape({ page: 'number' }),
      loader: async ({ search }: any) => search.page * 10,
      view,
    };
    const { router, text } = open([{ path: '/', loader: plain, children: [child] }], '/?page=1');
    await router.ready;
    const number = useQueryState('page', 0);
    number.set(2);
    number.set(3);
    await vi.waitFor(() => expect(text()).toBe('3:30'));
    await router.navigate('?page=4');
    expect([text(), number(), plain.mock.calls.length, made.mock.calls.length]).toEqual(['4:40', 4, 1, 1]);
    await router.reload();
    expect([plain.mock.calls.length, made.mock.calls.length]).toEqual([2, 1]);
  });

  it('that fail show the nearest error view inside its layouts, and can be retried', async () => {
    const loader = vi.fn().mockRejectedValueOnce(new Error('down')).mockRejectedValueOnce(notFound());
    const error = ({ error, retry }: any) => (
      <button type="button" onClick={retry}>
        {error.message}
      </button>
    );
    const { router, text, element } = open(
      [says('/', 'shell ', { children: [says('a', 'a ', { error, children: [says('b', 'b', { loader })] })] })],
      '/a/b',
    );
    await router.ready;
    expect([text(), router.route().error]).toEqual(['shell down', new Error('down')]);
    element.querySelector('button')!.click();
    await vi.waitFor(() => expect(text()).toBe('shell a Page not found'));
    await router.reload();
    expect(text()).toBe('shell a b');
  });
});

it('shows an error view for a view that throws, at once or later', async () => {
  const broken = signal(true);
  const view = () => () => (broken() ? JSON.parse('') : 'fine');
  const error = ({ retry }: any) => (
    <button type="button" onClick={retry}>
      oops
    </button>
  );
  const { text, element } = open([says('/', 'shell ', { children: [{ path: '', view }] })], '/', { error });
  const seen = [text()];
  broken.set(false);
  element.querySelector('button')!.click();
  seen.push(text());
  broken.set(true);
  expect([...seen, text()]).toEqual(['shell oops', 'shell fine', 'shell oops']);
});

describe('guards and redirects', () => {
  it('come before loaders, and leave no entry for the address that was turned away', async () => {
    const loader = vi.fn();
    const routes = [
      says('/', 'home'),
      says('/in', 'sign in'),
      { path: '/old', redirect: '/admin/x' },
      {
        path: '/admin',
        guard: async ({ url }: any) => `/in?next=${url.pathname}`,
        children: [says('x', 'secret', { loader })],
      },
      { path: '/moved', loader: () => Promise.reject(redirect('/old')) },
    ];
    const { router, history, href, text } = open(routes);
    await router.navigate('/moved');
    expect([href(), text(), loader.mock.calls]).toEqual(['/in?next=/admin/x', 'sign in', []]);
    history.go(-1);
    expect(text()).toBe('home');
  });

  it('keep the person where they are on false, also after Back', async () => {
    let allowed = true;
    const { router, history, href, text } = open([says('/', 'home', { guard: () => allowed }), says('/b', 'b')]);
    await router.navigate('/b');
    allowed = false;
    expect(await router.navigate('/')).toBe(false);
    history.go(-1);
    expect([href(), text(), router.pending()]).toEqual(['/b', 'b', false]);
  });

  it('name a loop, and refuse to leave the app', async () => {
    const routes = [
      says('/', 'home'),
      { path: '/a', redirect: '/b' },
      { path: '/b', redirect: '/a' },
      { path: '/out', redirect: '//example.com' },
    ];
    const { router, text } = open(routes, '/a', { error: ({ error }: any) => `${error.code} ${error.message}` });
    expect(text()).toMatch(/^router\/redirect-loop .* \/b → \/a/);
    await router.navigate('/out');
    expect(text()).toContain('router/outside');
    for (const to of ['https://example.com', '/\\example.com', 'javascript:alert(1)'])
      await expect(router.navigate(to)).rejects.toMatchObject({ code: 'router/outside' });
  });
});

describe('query state', () => {
  it('is cleared by a link to the bare list, and comes back with Back', async () => {
    const { router, history, text } = open([{ path: '/list', view: () => useQueryState('q', 'all') }], '/list?q=bay');
    await router.navigate('/list');
    expect(text()).toBe('all');
    history.go(-1);
    expect(text()).toBe('bay');
  });

  it('that waits lands on its own page, not the next', async () => {
    const { router, history, href } = open([says('/', 'home'), says('/b', 'b')]);
    useQueryState('q', '', { debounce: 60_000 }).set('typed');
    await router.navigate('/b');
    expect(href()).toBe('/b');
    history.go(-1);
    expect(href()).toBe('/?q=typed');
  });

  it('stays with the old view until the new is ready after Back, and writes nothing to the other entry', async () => {
    const slow = manual();
    const seen: string[] = [];
    const view = () => {
      const q = useQueryState('q', '');
      effect(() => seen.push(q()));
      return 'b';
    };
    const { router, history, href, text } = open([says('/', 'home', slow), { path: '/b', view }], '/?q=home');
    await router.navigate('/b?q=b');
    history.go(-1);
    useQueryState('x', '').set('late');
    slow.calls[1]!.resolve(1);
    await vi.waitFor(() => expect(text()).toBe('home'));
    expect([seen, href()]).toEqual([['b'], '/?q=home']);
  });
});

describe('Link', () => {
  function withLinks() {
    const item = manual();
    const view = () => [
      <Link to="/a">a</Link>,
      <Link to="/a/1">item</Link>,
      <Link to="/a" target="_blank">
        tab
      </Link>,
      <Link to="https://example.com/a">out</Link>,
      <Outlet />,
    ];
    const app = open(
      [{ path: '/', view, children: [says('a', '', { children: [says(':id', ' shown', item)] })] }],
      '/app/',
      { base: '/app' },
    );
    const links = [...app.element.querySelectorAll('a')];
    /** Whether the router took the click. The browser is kept from following it in any case. */
    const click = (index: number, init = {}) => {
      let taken = false;
      const after = (event: Event) => {
        taken = event.defaultPrevented;
        event.preventDefault();
      };
      links[index]!.addEventListener('click', after, { once: true });
      links[index]!.dispatchEvent(new MouseEvent('click', { cancelable: true, ...init }));
      return taken;
    };
    return { ...app, item, links, click };
  }

  it('takes plain clicks on its own addresses only, and marks the present one', () => {
    const { links, click, href } = withLinks();
    expect(links.map((link) => link.getAttribute('href'))).toEqual([
      '/app/a',
      '/app/a/1',
      '/app/a',
      'https://example.com/a',
    ]);
    const others = [
      click(0, { ctrlKey: true }),
      click(0, { metaKey: true }),
      click(0, { shiftKey: true }),
      click(0, { button: 1 }),
      click(2),
      click(3),
    ];
    expect([others.includes(true), href(), click(0), href()]).toEqual([false, '/app/', true, '/app/a']);
    expect(links.map((link) => link.getAttribute('aria-current'))).toEqual(['page', null, 'page', null]);
  });

  it('preloads on hover, and the click uses that', async () => {
    const { links, click, item, text } = withLinks();
    for (const _ of [1, 2]) links[1]!.dispatchEvent(new Event('pointerenter'));
    expect(item.calls).toHaveLength(1);
    click(1);
    item.calls[0]!.resolve(1);
    await vi.waitFor(() => expect(text()).toContain('shown'));
    expect([item.calls.length, item.calls[0]!.signal.aborted, links[0]!.hasAttribute('data-active')]).toEqual([
      1,
      false,
      true,
    ]);
  });
});

it('asks a blocker before leaving the path, and obeys a late answer only if nothing has happened since', async () => {
  const dirty = signal(true);
  const answers: ((leave: boolean) => void)[] = [];
  const view = () => {
    useBlocker(dirty, { confirm: () => new Promise((resolve) => answers.push(resolve)) });
    return 'form';
  };
  const { router, history, href } = open([says('/', 'home'), { path: '/form', view }, says('/b', 'b')]);
  await router.navigate('/form');
  await router.navigate('?tab=2');
  const [stale, refused] = [router.navigate('/'), router.navigate('/b')];
  answers[0]!(true);
  answers[1]!(false);
  expect([await stale, await refused, href()]).toEqual([false, false, '/form?tab=2']);
  history.go(-2);
  await vi.waitUntil(() => answers[2]);
  expect(href()).toBe('/form?tab=2');
  answers[2]!(true);
  await vi.waitFor(() => expect(router.route().path).toBe('/'));
  await router.navigate('/b');
  expect([href(), answers.length]).toEqual(['/b', 3]);
});

it.each(['session', 'history'] as const)('keeps snapshots for each entry, in %s', async (storage) => {
  let form: any;
  const view = () => {
    form = { text: signal(''), at: signal<Date | undefined>(new Date(0)) };
    enableSnapshots(form, { storage });
    return form.text;
  };
  const { router, history, text } = open([{ path: '/', view }, says('/b', 'b')]);
  batch(() => [form.text.set('typed'), form.at.set(undefined)]);
  await router.navigate('/b');
  await router.navigate('/');
  expect([text(), form.at()]).toEqual(['', new Date(0)]);
  history.go(-2);
  expect([text(), form.at()]).toEqual(['typed', undefined]);
});

it('waits for a guard whose answer is a promise of another kind', async () => {
  // biome-ignore lint/suspicious/noThenProperty: as a query builder has
  const guard = (): any => ({ then: (resolve: (allowed: boolean) => void) => resolve(false) });
  const { router, text } = open([says('/', 'home'), says('/secret', 'secret', { guard })]);
  expect([await router.navigate('/secret'), text()]).toEqual([false, 'home']);
});

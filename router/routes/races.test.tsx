// @vitest-environment happy-dom
import { createScope, effect, mount, signal } from 'haversack';
import {
  createMemoryHistory,
  createRouter,
  notFound,
  Outlet,
  type Route,
  Router,
  useBlocker,
  useQueryState,
  useRouter,
} from 'haversack/router';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

function open(routes: Route[], at = '/') {
  return createScope((dispose) => {
    onTestFinished(dispose);
    const history = createMemoryHistory(at);
    const router = createRouter({ routes: [{ path: '/', view: () => 'home' }, ...routes], history });
    const { element } = mount(
      <div>
        <Router router={router} />
      </div>,
    );
    return { router, history, text: () => element.textContent, href: () => history.url().href.slice(16) };
  });
}

const says = (path: string, more: Partial<Route> = {}): Route => ({ path, view: () => path, ...more });
const settle = () => new Promise((resolve) => setTimeout(resolve));
const never = () => new Promise<never>(() => {});
const list = (more: Partial<Route> = {}): Route => ({
  path: '/list',
  loader: async ({ url }) => url.search,
  view:
    ({ data }) =>
    () =>
      `list${data()}`,
  ...more,
});

describe('navigate', () => {
  it('from a guard starts nothing more for the address that it leaves', async () => {
    const [guard, loader] = [vi.fn(), vi.fn()];
    const leave = () => void useRouter().navigate('/b');
    const { router, text } = open([{ path: '/a', guard: leave, children: [says('', { guard, loader })] }, says('/b')]);
    expect([await router.navigate('/a'), text(), guard.mock.calls, loader.mock.calls]).toEqual([false, '/b', [], []]);
  });

  it('from a loader aborts it, and starts none below', async () => {
    const signals: AbortSignal[] = [];
    const below = vi.fn();
    const loader: Route['loader'] = ({ signal }) => {
      signals.push(signal);
      void useRouter().navigate('/b');
    };
    const { router, text } = open([{ path: '/a', loader, children: [says('', { loader: below })] }, says('/b')]);
    await router.navigate('/a');
    expect([text(), signals[0]!.aborted, below.mock.calls, router.pending()]).toEqual(['/b', true, [], false]);
  });

  it('from a view works, on the first page and later', async () => {
    const view = () => {
      void useRouter().navigate('/b', { replace: true });
      return 'a';
    };
    const { router, text, href } = open([{ path: '/a', view }, says('/b')], '/a');
    await settle();
    expect([text(), href()]).toEqual(['/b', '/b']);
    await router.navigate('/a');
    expect([text(), href(), router.pending()]).toEqual(['/b', '/b', false]);
  });

  it('from an effect subscribes it to nothing', async () => {
    const allowed = signal(1);
    const { router, href } = open([says('/b', { guard: () => allowed() > 0 })]);
    useQueryState('q', '', { debounce: 60_000 }).set('typed');
    createScope((dispose) => {
      onTestFinished(dispose);
      effect(() => void router.navigate('#top'));
      effect(() => void router.navigate('/b'));
    });
    await router.navigate('/');
    allowed.set(2);
    expect(href()).toBe('/');
  });

  it('adds no entry when a redirect leads to the present address', async () => {
    const { router, history, text } = open([says('/in'), { path: '/admin', redirect: '/in' }]);
    await router.navigate('/in');
    await router.navigate('/admin');
    history.go(-1);
    expect(text()).toBe('home');
  });

  it('to a hash keeps a query that was waiting', async () => {
    const { router, href } = open([]);
    const q = useQueryState('q', '', { debounce: 60_000 });
    q.set('typed');
    await router.navigate('#results');
    expect([href(), q()]).toEqual(['/?q=typed#results', 'typed']);
  });

  it('is superseded by Back', async () => {
    const { router, history, text } = open([says('/b'), says('/slow', { loader: never })]);
    await router.navigate('/b');
    const going = router.navigate('/slow');
    history.go(-1);
    expect([await going, text(), router.pending()]).toEqual([false, 'home', false]);
  });

  it('uses what was preloaded behind a redirect', async () => {
    const loader = vi.fn(async () => 1);
    const { router, text } = open([says('/new', { loader }), { path: '/old', redirect: '/new' }]);
    router.preload('/old');
    await router.navigate('/old');
    expect([text(), loader.mock.calls.length]).toEqual(['/new', 1]);
  });
});

describe('a query write', () => {
  it.each([0, 20])('during the first load is kept, with a debounce of %i', async (debounce) => {
    const { router, text, href } = open([list()], '/list');
    useQueryState('q', '', { debounce }).set('bay');
    await router.ready;
    expect(text()).toContain('list');
    await vi.waitFor(() => expect([href(), text()]).toEqual(['/list?q=bay', 'list?q=bay']));
  });

  it.each([0, 60_000])('supersedes an earlier navigation on its page, with a debounce of %i', async (debounce) => {
    const { router, text, href } = open([list()], '/list');
    await router.ready;
    const going = router.navigate('?q=old');
    useQueryState('q', '', { debounce }).set('new');
    await settle();
    expect([await going, href(), text()]).toEqual([false, '/list?q=new', 'list?q=new']);
  });

  it('reaches the loaders when the navigation under way is refused', async () => {
    const { router, text } = open([list(), says('/b', { guard: async () => false })], '/list');
    await router.ready;
    void router.navigate('/b');
    useQueryState('q', '').set('bay');
    await settle();
    expect(text()).toBe('list?q=bay');
  });

  it('reaches the address when Back is refused', async () => {
    const { router, history, text, href } = open([list(), says('/b', { guard: async () => false })], '/b');
    await router.ready;
    await router.navigate('/list');
    history.go(-1);
    useQueryState('q', '').set('bay');
    await settle();
    expect([href(), text()]).toEqual(['/list?q=bay', 'list?q=bay']);
  });

  it('reaches the loaders when Back is blocked while they run', async () => {
    const { router, history, text } = open([list()]);
    await router.navigate('/list');
    createScope((dispose) => {
      onTestFinished(dispose);
      useBlocker(true, { confirm: () => false });
    });
    useQueryState('q', '').set('bay');
    history.go(-1);
    await settle();
    expect(text()).toBe('list?q=bay');
  });

  it('does not undo a reload', async () => {
    let runs = 0;
    const { router, text } = open([list({ loader: async () => ++runs })], '/list');
    await router.ready;
    void router.reload();
    useQueryState('q', '').set('bay');
    await settle();
    expect([text(), runs > 1]).toEqual([`list${runs}`, true]);
  });

  it('runs a loader again that failed for the query before', async () => {
    const loader: Route['loader'] = ({ url }) => {
      if (url.search === '?page=99') throw notFound();
      return url.search;
    };
    const { text } = open([list({ loader })], '/list?page=99');
    expect(text()).toBe('Page not found');
    useQueryState('page', 1).set(2);
    expect(text()).toBe('list?page=2');
  });
});

it('holds Back past entries at equal addresses, and then goes the whole way', async () => {
  const answers = [false, true];
  const view = () => {
    useBlocker(true, { confirm: () => answers.shift()! });
    return <Outlet />;
  };
  const { router, history, href, text } = open([{ path: '/form', view }]);
  for (const to of ['/form', '?a', '/form']) await router.navigate(to);
  const entry = history.state();
  history.go(-3);
  await settle();
  expect([href(), history.state()]).toEqual(['/form', entry]);
  history.go(-3);
  await settle();
  expect([text(), answers]).toEqual(['home', []]);
});

describe('dispose', () => {
  it('ends a navigation under way, and nothing starts after it', async () => {
    const loader = vi.fn<NonNullable<Route['loader']>>(never);
    const { router, href } = open([says('/slow', { loader })]);
    const going = router.navigate('/slow');
    router.dispose();
    router.preload('/slow');
    expect([await going, await router.reload(), await router.navigate('/slow')]).toEqual([false, false, false]);
    expect([router.pending(), href(), loader.mock.calls.map(([{ signal }]) => signal.aborted)]).toEqual([
      false,
      '/',
      [true],
    ]);
  });

  it('voids a confirmation that is still open', async () => {
    let answer = (_leave: boolean) => {};
    const view = () => {
      useBlocker(true, { confirm: () => new Promise((resolve) => (answer = resolve)) });
      return 'form';
    };
    const { router, history, href } = open([{ path: '/form', view }]);
    await router.navigate('/form');
    history.go(-1);
    await settle();
    router.dispose();
    answer(true);
    await settle();
    expect(href()).toBe('/form');
  });

  it('of two routers may come in any order, and both work until then', async () => {
    const [first, second] = [open([says('/b')]), open([])];
    expect([await first.router.navigate('/b'), first.text()]).toEqual([true, '/b']);
    first.router.dispose();
    second.router.dispose();
    expect(useRouter).toThrow('There is no router');
  });
});

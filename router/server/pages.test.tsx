import { unflatten } from 'devalue';
import { defineCapability, onCleanup } from 'haversack';
import { createResource } from 'haversack/http';
import { Link, notFound, Outlet, page, redirect, serverOnly, shape, useQueryState, useSearch } from 'haversack/router';
import { defineStore } from 'haversack/store';
import { describe, expect, it, vi } from 'vitest';
import { ORIGIN, setUp } from './testing/client';

const fail = (error: unknown) => () => {
  throw error;
};

describe('a page', () => {
  const post = page('/posts/:id', {
    search: shape({ page: 'number', tag: 'string?' }),
    load: async ({ params }) => ({ post: { id: params.id, at: new Date(0) }, search: 'own' }),
    title: ({ post }) => post.id,
    view(props) {
      const { page, tag } = useSearch<{ page: number; tag?: string }>(props);
      return (
        <p>
          {props.post.id} {props.post.at.getTime()} {page + 1} {tag} {props.search}
        </p>
      );
    },
  });

  it('is drawn from its params, search and loaded data, inside its layouts', async () => {
    const layout = page('/', {
      load: () => ({ user: 'ann' }),
      view: ({ user }) => [<Link to="/posts/7">{user}</Link>, <Outlet />],
      children: [post],
    });
    const { status, headers, body, text } = await setUp({ pages: [layout], base: '/blog' }).get(
      '/blog/posts/7?page=2&tag=x',
    );
    expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
    expect(body).toBe('<a aria-current="page" data-active="" href="/blog/posts/7">ann</a><p>7 0 3 x own</p>');
    expect(text).toContain('<title>7</title></head>');
  });

  it('gives its data alone on request, and no body for HEAD', async () => {
    const { get } = setUp({ pages: [post] });
    const { levels } = JSON.parse((await get('/posts/7?__data=1')).text);
    expect(unflatten(levels[0].data).post).toEqual({ id: '7', at: new Date(0) });
    expect(await get('/posts/7', { method: 'HEAD' })).toMatchObject({ status: 200, text: '' });
    expect((await get('/posts/7', { method: 'DELETE' })).status).toBe(405);
  });

  it("keeps a user's text out of the markup of the title and the data script", async () => {
    const document = '<html><head><title>Site</title></head><body><div id="app"></div><script src="/a.js"></script>';
    const id = encodeURIComponent("</title></script><!--<script>$&$'");
    const { text } = await setUp({ pages: [post], document }).get(`/posts/${id}?q=</script>`);
    expect(text.match(/<\/?[a-z!]+/g)!.join('')).toBe(
      '<html<head<title</title</head<body<div<p</p</div<script</script<script</script',
    );
  });

  it('can take its load from the server by name', async () => {
    const pages = [page('/', { load: serverOnly<() => { n: number }>('count'), view: ({ n }) => n })];
    expect((await setUp({ pages, functions: { count: () => ({ n: 3 }) } }).get('/')).body).toBe('3');
    expect((await setUp({ pages }).get('/')).text).toContain('no function \\"count\\"');
  });

  it('sets headers, and aborts its load when the visitor goes', async () => {
    const [visitor, aborted] = [new AbortController(), vi.fn()];
    const { get, onError } = setUp({
      pages: [
        page('/', { load: ({ headers }) => headers.append('set-cookie', 'a=1') }),
        page('/slow', {
          load: ({ signal }) => new Promise(() => [signal.addEventListener('abort', aborted), visitor.abort()]),
        }),
      ],
    });
    const { headers } = await get('/');
    expect([headers.get('set-cookie'), headers.get('cache-control')]).toEqual(['a=1', 'private, no-store']);
    expect((await get('/slow', { signal: visitor.signal })).status).toBe(499);
    expect([aborted.mock.calls.length, onError.mock.calls]).toEqual([1, []]);
  });
});

describe('statuses', () => {
  const secret = new Error('password in a query');
  const options = {
    pages: [
      page('/here', { view: () => 'here' }),
      page('/moved', { load: ({ url }) => Promise.reject(redirect(url.searchParams.get('to')!)) }),
      page('/guarded', { guard: () => '/here', load: fail(secret) }),
      page('/refused', { guard: () => false, load: fail(secret) }),
      page('/gone', { load: fail(notFound()) }),
      page('/load', { load: fail(secret), error: ({ error }) => `caught ${error === secret}` }),
      page('/view', { view: () => <p>{fail(secret)}</p> }),
      page('/function', { load: () => ({ post: { save() {} } }) }),
      page('/hidden', {
        view: fail(notFound()),
        children: [page('keys', { load: () => 'top secret', title: 'top secret' })],
      }),
      page('/admin', {
        load: () => new Promise((_, reject) => setTimeout(reject, 5, notFound())),
        children: [page('keys', { load: () => ({ key: 'top secret' }) })],
      }),
    ],
    notFound: () => 'missing',
    error: () => 'broken',
  };

  it.each([
    ['/nowhere', 404, 'missing'],
    ['/gone', 404, 'missing'],
    ['/refused', 404, 'missing'],
    ['/load', 500, 'caught false'],
    ['/view', 500, 'broken'],
  ])('%s is %i', async (path, status, body) => {
    const { get, onError } = setUp(options);
    const answer = await get(path);
    expect(answer).toMatchObject({ status, body });
    expect(answer.text).not.toContain('pages.test');
    expect(onError.mock.calls.map(([error]) => error)).toEqual(status === 500 ? [secret] : []);
  });

  it.each([
    ['/guarded', '/here', { to: '/here', isOutside: false }],
    ['/moved?to=/here%3Fq=ü%0D%0Ax', '/here?q=%C3%BCx', { to: '/here?q=%C3%BCx', isOutside: false }],
    ['/moved?to=/login', '/login', { to: '/login', isOutside: true }],
    [`/moved?to=${ORIGIN}//other.test`, '/other.test', { to: '/other.test', isOutside: true }],
    ['/moved?to=https://other.test/', 'https://other.test/', { to: 'https://other.test/', isOutside: true }],
  ])('%s redirects', async (path, location, destination) => {
    const { get } = setUp(options);
    const { status, headers } = await get(path);
    expect([status, headers.get('location')]).toEqual([302, location]);
    expect(JSON.parse((await get(`${path}${path.includes('?') ? '&' : '?'}__data=1`)).text).redirect).toEqual(
      destination,
    );
  });

  it('names what a load returned that cannot be sent', async () => {
    const { get, onError } = setUp(options);
    expect((await get('/function')).status).toBe(500);
    expect(onError.mock.calls[0]![0].message).toContain('/function returned what cannot be sent at .post.save');
  });

  it("sends nothing of a page whose layout's load has failed", async () => {
    for (const path of ['/hidden/keys', '/admin/keys', '/admin/keys?__data=1'])
      expect((await setUp(options).get(path)).text).not.toContain('top secret');
  });
});

it('shares no store, resource, capability or query value among 300 interleaved requests', async () => {
  const useUser = defineStore('visitor', { state: () => ({ name: '' }) });
  const [Session, Installed] = [defineCapability<string>('Session'), defineCapability<string>('Installed')];
  let [seed, alive, mostAlive] = [1, 0, 0];
  const pause = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return new Promise((resolve) => setTimeout(resolve, seed % 20));
  };
  const { get } = setUp({
    caps: [[Session, ({ request }) => request.headers.get('cookie')]],
    pages: [
      page('/:name', {
        async load({ params }) {
          await pause();
          mostAlive = Math.max(mostAlive, ++alive);
          onCleanup(() => alive--);
          useUser().name.set(params.name);
          Installed.install(params.name);
          await pause();
          const profile = createResource(() => pause().then(() => Session.use()), { key: 'me', staleTime: 1e6 });
          while (profile.loading()) await pause();
          return { seen: [useUser().name(), profile(), Installed.use(), useQueryState('q', '')()] };
        },
        view: ({ seen }) => [...seen, useUser().name(), Session.use(), useQueryState('q', '')()].join(),
      }),
    ],
  });
  const names = Array.from({ length: 300 }, (_, i) => `u${i}`);
  const answers = await Promise.all(names.map((name) => get(`/${name}?q=${name}`, { headers: { cookie: name } })));
  expect(answers.map(({ body }) => body)).toEqual(names.map((name) => Array(7).fill(name).join()));
  expect([useUser().name(), Installed.tryUse(), alive, mostAlive > 50]).toEqual(['', null, 0, true]);
});

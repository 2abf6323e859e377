import { defineCapability, Show, signal } from 'haversack';
import { defineFormAction, Link, notFound, Outlet, page, redirect, shape, useSearch } from 'haversack/router';
import * as z from 'zod';
import { notes, SECRET } from './secrets';

export const Local = defineCapability<string>('Local', { clientOnly: true });

export const addNote = defineFormAction(
  async ({ text }) => {
    if (text === 'crash') throw new Error(SECRET);
    if (text === 'leave') return redirect('/item/left');
    return { count: notes.push(text) };
  },
  { schema: z.object({ text: z.string().min(3, 'Too short') }), resetOnSuccess: true },
);

const OnlyHere = () => <input aria-label="local" value={Local.use()} />;

function Typing({ moved }: { moved: boolean }) {
  const [name, ticked, kind, story] = [signal('first'), signal(false), signal('a'), signal('')];
  const fields = (
    <form style={{ margin: 0 }}>
      <OnlyHere />
      <input name="children" />
      <input name="style" />
      <input aria-label="name" value={name} onInput={(event) => name.set(event.currentTarget.value)} />
      <input
        aria-label="ticked"
        type="checkbox"
        checked={ticked}
        onChange={(event) => ticked.set(event.currentTarget.checked)}
      />
      <select aria-label="kind" value={kind} onChange={(event) => kind.set(event.currentTarget.value)}>
        <option>a</option>
        <option>b</option>
      </select>
      <textarea aria-label="story" value={story} onInput={(event) => story.set(event.currentTarget.value)} />
      <input aria-label="range" type="range" onInput={() => name.set('the range was not touched')} />
    </form>
  );
  return (
    <>
      <Show when={moved && typeof window === 'object'} fallback={fields}>
        <section>{fields}</section>
      </Show>
      <output>{[name(), ticked(), kind(), story()].join()}</output>
      <div contentEditable="true" onInput={(event) => story.set(event.currentTarget.textContent)} />
      <table>
        <tr>
          <td>cell</td>
        </tr>
      </table>
    </>
  );
}

const Layout = ({ visits }: { visits: () => number }) => (
  <main data-visits={visits()}>
    {['/item/one', '/item/one?tag=b', '/moved', '/away', '/gone', '/broken', '/notes'].map((to) => (
      <Link to={to} preload={to === '/away'}>
        {to}
      </Link>
    ))}
    <Outlet />
  </main>
);

export const pages = [
  page('/', {
    load: () => ({ visits: 1 }),
    view: (props) => <Layout visits={() => props.visits} />,
    children: [
      page('item/:id', {
        search: shape({ tag: 'string?' }),
        load: ({ params }) => ({ id: params.id, when: new Date(0), tags: new Set([SECRET.length]) }),
        title: ({ id }) => id,
        view(props) {
          const [{ id, when, tags }, { tag }] = [props, useSearch<{ tag?: string }>(props)];
          return (
            <h1 title={id} style={{ color: id, width: '90px' }}>
              {id} {when.getFullYear()} {tags.size} {tag}
            </h1>
          );
        },
      }),
      page('styled', {
        load: ({ url }) => ({ text: url.searchParams.get('text') }),
        view: ({ text }) => [
          <style>{text}</style>,
          <svg>
            <style>{text}</style>
          </svg>,
          <textarea value={text} />,
        ],
      }),
      page('typing', { search: shape({ moved: 'boolean' }), view: ({ search }) => <Typing moved={search().moved} /> }),
      page('moved', { load: () => Promise.reject(redirect('/item/new')) }),
      page('away', { load: () => Promise.reject(redirect('/outside')) }),
      page('gone', { load: () => Promise.reject(notFound()) }),
      page('broken', {
        load: () => Promise.reject(new Error(SECRET)),
        error: ({ error }: any) => <h1>{error.message}</h1>,
      }),
      page('notes', {
        load: () => ({ notes }),
        view: (props) => (
          <form method="POST" action={addNote}>
            <input name="text" aria-label="text" />
            <button type="submit">{addNote.submitting() ? 'Sending' : 'Send'}</button>
            <output>{addNote.result?.error ?? addNote.result?.count}</output>
            <p>{props.notes.join()}</p>
          </form>
        ),
      }),
    ],
  }),
];

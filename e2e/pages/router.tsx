import { mount, signal } from 'haversack';
import { createRouter, enableSnapshots, Link, Outlet, Router, useBlocker, useQueryState } from 'haversack/router';

function Layout() {
  return (
    <>
      <nav style="position: fixed; top: 0; right: 2rem">
        <Link to="/">Home</Link> <Link to="/list">List</Link> <Link to="/form">Form</Link>{' '}
        <Link to="/list#row-150">Deep</Link>
      </nav>
      <main>
        <Outlet />
      </main>
    </>
  );
}

function List() {
  const q = useQueryState('q', '');
  const note = signal('');
  enableSnapshots({ note });
  return (
    <>
      <h1>List</h1>
      <input aria-label="Search" value={q} onInput={(event) => q.set(event.currentTarget.value)} />
      <input aria-label="Note" value={note} onInput={(event) => note.set(event.currentTarget.value)} />
      {Array.from({ length: 300 }, (_, at) => (
        <p id={`row-${at}`}>Row {at}</p>
      ))}
    </>
  );
}

function Form() {
  const text = signal('');
  useBlocker(text);
  return [<h1>Form</h1>, <input aria-label="Text" onInput={(event) => text.set(event.currentTarget.value)} />];
}

const children = [
  { path: '', view: () => <h1>Home</h1>, title: 'Home' },
  { path: 'list', view: List, title: 'List', loader: () => new Promise((resolve) => setTimeout(resolve, 20)) },
  { path: 'form', view: Form, title: 'Form' },
];
const router = createRouter({
  routes: [{ path: '/', view: Layout, children }],
  history: location.pathname === '/hash.html' ? 'hash' : 'browser',
  formatRouteAnnouncement: (title) => `Now at ${title}`,
});
mount(<Router router={router} />, document.body);

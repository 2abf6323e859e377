import { For, type View } from 'haversack';
import { Link, notFound, Outlet, page, type Route, shape, useQueryState } from 'haversack/router';
import { Records } from './records';
import { ReportHazard } from './report-hazard';
import { signInPage } from './sign-in';

const search = page('airports', {
  title: 'Airport guide',
  search: shape({ q: 'string' }),
  load: ({ search }) => Records.use().airports.find({ search: search.q, sort: ['name'], pageSize: 20 }),
  // The props are read inside functions, so new results leave the search box as it is.
  view(props) {
    const q = useQueryState('q', '', { debounce: 200 });
    return (
      <>
        <h1>Airport guide</h1>
        {/* Without JavaScript, this is an ordinary form that puts `q` in the address. */}
        <search>
          <form class="hv-actions" onSubmit={(event) => event.preventDefault()}>
            <input
              type="search"
              name="q"
              aria-label="Name, city or code"
              placeholder="Name, city or code"
              value={q}
              onInput={(event) => q.set(event.currentTarget.value)}
            />
            <button type="submit">Search</button>
          </form>
        </search>
        <p role="status" class="hv-muted">
          {() =>
            `${props.total.toLocaleString('en-US')} found${props.total > props.items.length ? '; the first 20 are shown' : ''}`
          }
        </p>
        <ul class="cards">
          <For each={() => props.items} key="iata">
            {({ iata, name, city, state }) => (
              <li>
                <Link to={`/airports/${iata}`}>
                  <b>{name}</b> <span>{[iata, city, state].filter(Boolean).join(' · ')}</span>
                </Link>
              </li>
            )}
          </For>
        </ul>
      </>
    );
  },
});

const airport = page('airports/:code', {
  revalidate: { maxAge: 60_000 },
  async load({ params: { code } }) {
    const { airports, hazards } = Records.use();
    const airport = await airports.get(code);
    if (!airport) throw notFound();
    return { airport, hazards: (await hazards.find({ filters: { airport: code }, pageSize: 1 })).total };
  },
  title: ({ airport }) => `${airport.name} · Airport guide`,
  view(props) {
    const { iata, name, city, state, country, latitude, longitude } = props.airport;
    return (
      <>
        <h1>{name}</h1>
        <dl class="hv-card hv-facts">
          <dt>Code</dt>
          <dd>{iata}</dd>
          <dt>Place</dt>
          <dd>{[city, state, country].filter(Boolean).join(', ')}</dd>
          <dt>Position</dt>
          <dd>{`${latitude.toFixed(4)}, ${longitude.toFixed(4)}`}</dd>
          <dt>Hazards reported</dt>
          <dd>{() => props.hazards}</dd>
        </dl>
        <ReportHazard />
      </>
    );
  },
});

function Layout(): View {
  return (
    <>
      <header class="hv-top">
        <a class="hv-brand" href="/">
          Airfield
        </a>
        <nav aria-label="Sections">
          <Link to="/airports">Airport guide</Link>
        </nav>
      </header>
      <main class="hv-main">
        <Outlet />
      </main>
    </>
  );
}

export function NotFound(): View {
  return <h1>There is no such airport</h1>;
}

export const pages: Route[] = [{ path: '/', view: Layout, children: [search, airport, signInPage] }];

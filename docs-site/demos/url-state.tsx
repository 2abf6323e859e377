import { useQueryState } from 'haversack/router';

const AIRPORTS = ['Bay Springs', 'Baton Rouge', 'Barrow', 'Cold Bay', 'Livingston'];

export default function UrlStateDemo() {
  const search = useQueryState('q', '');
  const found = () => AIRPORTS.filter((name) => name.toLowerCase().includes(search().toLowerCase()));
  return (
    <>
      <label>
        Search, and watch this page's address. Then reload.
        <input value={search} onInput={(event) => search.set(event.currentTarget.value)} />
      </label>
      <output>{() => found().join(', ') || 'Nothing matches'}</output>
    </>
  );
}

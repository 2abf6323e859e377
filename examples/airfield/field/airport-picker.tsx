import { For, Show, signal, type View } from 'haversack';
import { formatPlace } from '../ui/format';
import { airports, useRecent } from './stores';

/** Searches the airports on the device, so it needs no network. */
export function AirportPicker(props: { onPick: (code: string) => void }): View {
  const search = signal('');
  const recent = useRecent();
  const matches = airports.query(() => {
    const words = search().toLowerCase().split(/\s+/).filter(Boolean);
    const isExact = (code: string): number => Number(words.includes(code.toLowerCase()));
    return {
      where: ({ iata, name, city, state }) => {
        const text = `${iata} ${name} ${city} ${state}`.toLowerCase();
        return words.length > 0 ? words.every((word) => text.includes(word)) : recent.codes().includes(iata);
      },
      orderBy: (a, b) => isExact(b.iata) - isExact(a.iata) || a.name.localeCompare(b.name),
      limit: 8,
    };
  });
  const hint = (): string => {
    const count = airports.items().length;
    if (count === 0) return airports.online() ? 'Fetching the airports…' : 'Connect once to fetch the airports.';
    return search().trim() ? 'No airport matches.' : `${count.toLocaleString('en-US')} airports are on this device.`;
  };
  return (
    <>
      <div class="control">
        <label for="airport-search">Airport</label>
        <input
          id="airport-search"
          type="search"
          placeholder="Name, code or city"
          value={search}
          onInput={(event) => search.set(event.currentTarget.value)}
        />
      </div>
      <Show when={() => matches().length > 0} fallback={<p class="muted">{hint}</p>}>
        <ul class="cards" aria-label="Airports">
          <For each={matches} key="iata">
            {(airport) => (
              <li>
                <button type="button" onClick={() => props.onPick(airport.iata)}>
                  <b>{airport.name}</b>{' '}
                  <span>
                    {airport.iata} · {formatPlace(airport)}
                  </span>
                </button>
              </li>
            )}
          </For>
        </ul>
      </Show>
    </>
  );
}

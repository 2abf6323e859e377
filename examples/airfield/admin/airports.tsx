import { Show, type View } from 'haversack';
import { useQueryState } from 'haversack/router';
import { Airport } from '../schemas';
import { AirportDialog, NEW } from './airport-dialog';
import { List } from './list';

export function Airports(): View {
  const editing = useQueryState('edit', '', { history: 'push' });
  const open = ({ iata, name }: Airport): View => (
    <button type="button" class="plain link" onClick={() => editing.set(iata)}>
      {name}
    </button>
  );
  return (
    <>
      <List
        collection="airports"
        title="Airports"
        schema={Airport}
        keyField="iata"
        defaultSort="iata"
        columns={[
          { field: 'iata', label: 'Code' },
          { field: 'name', label: 'Name', show: open },
          { field: 'city', label: 'City' },
          { field: 'state', label: 'State' },
          { field: 'latitude', label: 'Latitude', numeric: true, show: ({ latitude }) => latitude.toFixed(4) },
          { field: 'longitude', label: 'Longitude', numeric: true, show: ({ longitude }) => longitude.toFixed(4) },
        ]}
        actions={
          <button type="button" class="primary" onClick={() => editing.set(NEW)}>
            New airport
          </button>
        }
      />
      <Show when={editing}>{(code) => <AirportDialog code={code} onClose={() => editing.set('')} />}</Show>
    </>
  );
}

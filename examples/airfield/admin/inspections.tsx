import type { View } from 'haversack';
import { Inspection } from '../schemas';
import { formatTime } from '../ui/format';
import { List } from './list';

export function Inspections(): View {
  return (
    <List
      collection="inspections"
      title="Inspections"
      schema={Inspection}
      keyField="id"
      defaultSort="-filedAt"
      refetchInterval={3000}
      columns={[
        { field: 'filedAt', label: 'Filed', show: ({ filedAt }) => formatTime(filedAt) },
        {
          field: 'airport',
          label: 'Airport',
          show: ({ airport }) => <a href={`/admin/airports?edit=${encodeURIComponent(airport)}`}>{airport}</a>,
        },
        { field: 'runway', label: 'Runway' },
        { field: 'condition', label: 'Condition' },
        { field: 'lightsWorking', label: 'Lights', show: ({ lightsWorking }) => (lightsWorking ? 'working' : 'out') },
        { field: 'notes', label: 'Notes' },
      ]}
    />
  );
}

// The sample data comes from vega-datasets. The airports and the wildlife strikes are the US Federal Aviation
// Administration's, and the zip codes are from GeoNames, under CC BY 4.0. The crews and the parts are made up.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { type ImportOptions, importCsv } from 'haversack/admin';
import type * as z from 'zod';
import { DEMO_CREWS } from '../demo-user';
import { Airport, Strike } from '../schemas';
import { SPACE } from './authenticate';
import type { AirfieldSync } from './sync';

const STRIKE_COLUMNS = {
  date: 'Flight Date',
  airport: 'Airport Name',
  state: 'Origin State',
  species: 'Wildlife Species',
  size: 'Wildlife Size',
  damage: 'Effect Amount of damage',
  aircraft: 'Aircraft Make Model',
  operator: 'Aircraft Airline Operator',
  speed: 'Speed IAS in knots',
  repairCost: 'Cost Repair',
  totalCost: 'Cost Total $',
};

const PARTS = [
  { id: 'patch', sku: 'PV-100', name: 'Cold patch, 25 kg', stock: 40 },
  { id: 'sealant', sku: 'PV-210', name: 'Crack sealant, 5 l', stock: 12 },
  { id: 'paint', sku: 'MK-300', name: 'Marking paint, white', stock: 18 },
  { id: 'lamp', sku: 'LT-410', name: 'Edge light lamp', stock: 60 },
  { id: 'transformer', sku: 'LT-520', name: 'Isolating transformer', stock: 2 },
];

export function readSample(name: string): Promise<Uint8Array<ArrayBuffer>> {
  return readFile(join(createRequire(import.meta.url).resolve('vega-datasets'), '../../data', name));
}

async function importSample<S extends z.ZodObject>(
  name: string,
  schema: S,
  options?: ImportOptions,
): Promise<z.output<S>[]> {
  const { rows, errors } = await importCsv(await readSample(name), schema, options);
  if (errors[0]) throw new Error(`${name}, line ${errors[0].line}: ${errors[0].message}`);
  return rows as z.output<S>[];
}

/** Loads each sample on the first run only. */
export async function loadSamples(sync: AirfieldSync): Promise<void> {
  const setup = sync.collection(SPACE, 'setup');
  if (!(await setup.get('airports'))) {
    const rows = await importSample('airports.csv', Airport);
    console.log(`Loading ${rows.length.toLocaleString('en-US')} airports…`);
    const known = (text: string): string => (text === 'NA' ? '' : text);
    await sync
      .collection(SPACE, 'airports')
      .putMany(rows.map((row) => ({ ...row, city: known(row.city), state: known(row.state) })));
    await setup.put({ id: 'airports' });
  }
  if (!(await setup.get('strikes'))) {
    let count = 0;
    const rows = await importSample('birdstrikes.csv', Strike, {
      columns: STRIKE_COLUMNS,
      defaults: () => ({ id: `faa-${count++}` }),
    });
    console.log(`Loading ${rows.length.toLocaleString('en-US')} wildlife strikes…`);
    await sync.collection(SPACE, 'strikes').putMany(rows);
    await setup.put({ id: 'strikes' });
  }
  if (!(await setup.get('stores'))) {
    await sync.collection(SPACE, 'crews').putMany(Object.entries(DEMO_CREWS).map(([id, name]) => ({ id, name })));
    await sync.collection(SPACE, 'parts').putMany(PARTS);
    await setup.put({ id: 'stores' });
  }
}

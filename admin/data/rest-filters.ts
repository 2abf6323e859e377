// A filter is about what the screens show, and a server compares what it has stored.
import { isDay, isZodSchema, kindOfShape, type Shape } from '../../model/internal';
import type { Filter, Page, Query } from './source';

type Range = Exclude<Filter, readonly unknown[]>;

interface Fields {
  shapeOf(key: string): Shape | undefined;
  /** Whether the server has the input of the codecs. */
  isDecoded: boolean;
}

function startOf(day: string | number | undefined): string | undefined {
  return day === undefined ? day : new Date(`${day}T00:00`).toJSON();
}

function toStored(shape: Shape, filter: Filter, isInstant: boolean, isDecoded: boolean): Filter {
  if (Array.isArray(filter)) {
    if (!shape.preset) return filter;
    // A record that lacks the field has its default.
    const values = filter.filter((value) => value !== '');
    return [shape.preset()].flat().some((each) => values.includes(String(each))) ? [...values, ''] : values;
  }
  const { gte, lte, lt } = filter as Range;
  if (isInstant) return { gte: startOf(gte), lt: startOf(lt) };
  const { schema, layers } = shape;
  if (isDecoded || shape.type !== 'number' || !isZodSchema(schema) || !layers.some(({ codec }) => codec)) return filter;
  const decode = (bound: unknown): number | undefined =>
    bound === undefined ? bound : (layers.findLast(({ codec }) => codec)?.codec?.decode(bound) as number);
  return { gte: decode(gte), lte: decode(lte) };
}

/**
 * Lists with the filters as the server needs them. Where a schema does not say whether a date is a day or an instant,
 * the records do: it is taken for a day, unless they have times.
 */
export async function findFiltered(
  query: Partial<Query>,
  { shapeOf, isDecoded }: Fields,
  find: (query: Partial<Query>) => Promise<Page>,
): Promise<Page> {
  const entries = Object.entries(query.filters ?? {});
  const kindAt = (key: string): string => {
    const shape = shapeOf(key);
    return shape ? kindOfShape(shape).name : '';
  };
  const run = (instants: string[]): Promise<Page> => {
    const stored = entries.map(([key, filter]) => {
      const shape = shapeOf(key);
      return [
        key,
        shape ? toStored(shape, filter, instants.includes(key) || /instant/.test(kindAt(key)), isDecoded) : filter,
      ];
    });
    return find({ ...query, filters: Object.fromEntries(stored) });
  };
  const page = await run([]);
  const unsaid = entries.flatMap(([key, filter]) => (kindAt(key) === 'date' && !Array.isArray(filter) ? key : []));
  const withTimes = ({ items }: Page): string[] =>
    unsaid.filter((key) => items.some((record) => record[key] instanceof Date && !isDay(record[key])));
  if (page.items.length > 0 || unsaid.length === 0) return withTimes(page).length > 0 ? run(withTimes(page)) : page;
  const other = await run(unsaid);
  return withTimes(other).length > 0 ? other : page;
}

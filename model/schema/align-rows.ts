import { getOwn, isPlainObject } from '../../runtime/internal';
import { pairItems } from '../pair-items';
import { parseInside } from './parse-part';
import { childrenOf, isGroup, type Shape } from './shape';

/**
 * `input` with the rows of each list in the places that they have in `output`, which a schema has made of it.
 * @param mayMove whether code that `shape` does not show may have moved them
 */
export function alignRows(shape: Shape | undefined, input: unknown, output: unknown, mayMove: boolean): unknown {
  const moves = mayMove || Boolean(shape?.layers.some(({ converts }) => converts));
  const { item, members } = (shape ?? {}) as { item?: Shape; members?: Shape[] };
  if (Array.isArray(input) && Array.isArray(output)) {
    const origins =
      moves || input.length !== output.length
        ? pairItems(shape ? (parseInside(shape, input) as unknown[]) : input, output)
        : [...input.keys()];
    return origins.map((was, at) =>
      was === undefined
        ? output[at]
        : alignRows((shape?.kind === 'tuple' && members?.[at]) || item, input[was], output[at], moves || !item),
    );
  }
  if (!isPlainObject(input) || !isPlainObject(output)) return input;
  const children = new Map(shape && isGroup(shape) ? childrenOf(shape, input) : []);
  return Object.fromEntries(
    Object.entries(input).map(([key, value]) => {
      const part = children.get(key) ?? item;
      return [key, alignRows(part, value, getOwn(output, key), moves || !part)];
    }),
  );
}

// A transform has no way back. But of a value that it has just made, the input is still known.
import { deepEqual, getOwn, isPlainObject } from '../../runtime/internal';
import { alignRows } from './align-rows';
import { encodeValue } from './codecs';
import { parsePart } from './parse-part';
import { childrenOf, converts, isGroup, type Shape } from './shape';

/** What a schema was given, and what it made of that, taken back through its codecs. */
interface Parsed {
  input: unknown;
  output: unknown;
}

/** `given` with the input in the place of each piece of the output that the schema would change again. */
export function withKnownInputs(shape: Shape, given: unknown, { input, output }: Parsed): unknown {
  return restore(shape, given, { input: alignRows(shape, input, output, false), output }, false);
}

function changesAgain(shape: Shape, output: unknown): boolean {
  const again = parsePart(shape, output);
  return !again || !deepEqual(encodeValue(shape, again.value), output);
}

function restore(shape: Shape, given: unknown, { input, output }: Parsed, isInOneWay: boolean): unknown {
  if (given === undefined || deepEqual(input, output)) return given;
  const isOneWay = isInOneWay || ((converts(shape) || shape.type === 'other') && changesAgain(shape, output));
  if (isGroup(shape) && isPlainObject(given) && isPlainObject(input) && isPlainObject(output)) {
    const fields = childrenOf(shape, given).map(([key, child]) => [
      key,
      restore(child, getOwn(given, key), { input: getOwn(input, key), output: getOwn(output, key) }, isOneWay),
    ]);
    return { ...given, ...Object.fromEntries(fields) };
  }
  if (shape.type === 'array' && Array.isArray(given) && Array.isArray(input) && Array.isArray(output))
    return given.map((row, at) => restore(shape.item, row, { input: input[at], output: output[at] }, isOneWay));
  return isOneWay && deepEqual(given, output) ? input : given;
}

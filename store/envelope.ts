import { decode, encode, isPlainObject, type Json } from '../runtime/internal';

/** The version of the envelope itself, as opposed to that of an app's state. */
const FORMAT = 1;

/** The text under which state is stored. Fields are encoded one by one, so that one set to `undefined` is kept. */
export function pack(fields: [name: string, value: unknown][]): string {
  const state = Object.fromEntries(fields.map(([name, value]) => [name, encode(value)]));
  return JSON.stringify({ format: FORMAT, state });
}

/** The fields that `pack` stored. It throws on any other text. */
export function unpack(text: string): [name: string, value: unknown][] {
  const envelope: unknown = JSON.parse(text);
  if (!isPlainObject(envelope) || envelope.format !== FORMAT || !isPlainObject(envelope.state)) {
    throw new TypeError(`Expected { format: ${FORMAT}, state }.`);
  }
  return Object.entries(envelope.state).map(([name, json]) => [name, decode(json as Json)]);
}

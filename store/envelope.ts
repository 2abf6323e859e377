import { decode, encode, isPlainObject, type Json } from '../runtime/internal';
import type { Fields, Path } from './defaults';

/** The version of the envelope itself, as opposed to that of an app's state. */
const FORMAT = 1;

export interface Envelope {
  version: number;
  state: Fields;
  removed: Path[];
}

const mapFields = (fields: Fields, convert: (value: unknown) => unknown): Fields =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, convert(value)]));

/** The text under which state is stored. Fields are encoded one by one, so that one set to `undefined` is kept. */
export function pack({ version, state, removed }: Envelope): string {
  return JSON.stringify({
    format: FORMAT,
    version: version || undefined,
    state: mapFields(state, encode),
    removed: removed.length > 0 ? removed : undefined,
  });
}

/** Whether `text` was stored by a later release of the app, or of this package. */
export function isNewer(text: string, version: number): boolean {
  try {
    const envelope = JSON.parse(text);
    return envelope.format > FORMAT || (envelope.format === FORMAT && envelope.version > version);
  } catch {
    return false;
  }
}

/** What `pack` stored. It throws on any other text. */
export function unpack(text: string): Envelope {
  const { format, version = 0, state, removed = [] } = JSON.parse(text);
  if (format !== FORMAT || typeof version !== 'number' || !isPlainObject(state) || !Array.isArray(removed)) {
    throw new TypeError(`Expected { format: ${FORMAT}, state }.`);
  }
  return { version, removed, state: mapFields(state, (json) => decode(json as Json)) };
}

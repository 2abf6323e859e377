import { getOwn } from '../../runtime/internal';
import { readArkType } from './arktype';
import type { Schema } from './layer';
import type { NativePart } from './native-part';
import { readValibot } from './valibot';

const READERS: Record<string, (schema: Schema) => NativePart | undefined> = {
  valibot: readValibot,
  arktype: readArkType,
};

export const nativeRoots: WeakMap<Schema, NativePart | undefined> = /* @__PURE__ */ new WeakMap();

/** Gives nothing for a library that is known by its JSON Schema alone. */
export function nativeRootOf(schema: Schema): NativePart | undefined {
  try {
    if (!nativeRoots.has(schema)) nativeRoots.set(schema, getOwn(READERS, schema['~standard'].vendor)?.(schema));
  } catch {
    // A version that is built otherwise still has its JSON Schema.
    nativeRoots.set(schema, undefined);
  }
  return nativeRoots.get(schema);
}

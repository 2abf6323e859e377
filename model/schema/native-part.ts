import type { Layer, Schema } from './layer';

/** A part of a schema as its library holds it, which knows what JSON Schema cannot say. */
export interface NativePart {
  /** Validates this part by itself. */
  schema: Schema;
  facts: Pick<Layer, 'converts' | 'rules' | 'fallback' | 'preset' | 'replacesNull'>;
  property(key: string): NativePart | undefined;
  /** What a list, a set or a record holds. */
  element(): NativePart | undefined;
  /** A tuple's places, a union's options or an intersection's sides. */
  members(): NativePart[];
  /** A copy in which the field at `path` may be missing. A path goes through a list's rows. */
  withOptional(path: string[]): NativePart;
}

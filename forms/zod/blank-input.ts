import { impatient } from './impatient';
import type { Shape } from './shape';

/**
 * What the schema is given for a blank in an optional part. A preprocessed number is tried with each kind of blank,
 * since its function may expect `''`, or make 0 of `null`. If it lets none through, the number is missing.
 */
export function blankInputOf({ type, layers, schema, absent, preset }: Shape): unknown {
  if (type !== 'number' || !layers.some((layer) => layer.isPreprocess)) return absent?.value;
  const staysBlank = (input: unknown): boolean => {
    try {
      const result = impatient(schema).safeParse(input);
      return result.success && (result.data == null || result.data === preset?.());
    } catch {
      return false;
    }
  };
  return [absent?.value, ''].find(staysBlank);
}

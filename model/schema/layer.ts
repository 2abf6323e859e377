import type { StandardSchemaV1 } from '@standard-schema/spec';

// What a schema says, in the same terms for every library, so that no file needs one of them.

export type Issue = StandardSchemaV1.Issue & { code?: string };
export type ParseResult = { success: true; data: unknown } | { success: false; error: { issues: readonly Issue[] } };

/** A schema of Zod 3 or 4, or any Standard Schema that offers JSON Schema. */
export type Schema = StandardSchemaV1;

/** A schema of Zod 4, `zod/mini` or Zod 3. */
export interface ZodSchema extends StandardSchemaV1 {
  safeParse(value: unknown): ParseResult;
  safeParseAsync(value: unknown): Promise<ParseResult>;
}

/** Limits on a number, on a date in milliseconds, on the length of text or an array, or on a file's size. */
export interface Constraints {
  min?: number;
  max?: number;
  exclusiveMin?: number;
  exclusiveMax?: number;
  step?: number;
  pattern?: RegExp;
  /** A file's allowed types. */
  accept?: string[];
}

/** How a field is drawn. The schema's `.meta()` can say the same, with `title` for `label`. */
export interface Appearance {
  label?: string;
  description?: string;
  /** The name of a built-in widget, or of one given to `SchemaForm`. */
  widget?: string;
  placeholder?: string;
  autocomplete?: string;
  /** The text for each of an enum's values. */
  labels?: Record<string, string>;
  /** Whether a `Date` is a calendar day or a moment. Unsaid, one at midnight UTC is a day, and any other a moment. */
  means?: 'day' | 'instant';
  /** Makes a number an amount of money. An ISO code, such as `EUR`. */
  currency?: string;
  /** It is shown and not edited, and a new record may lack it. */
  readOnly?: boolean;
}

export type Meta = Appearance & { title?: string };

/** One schema, without those that it wraps, in the same terms for every library. */
export interface Layer {
  schema: object;
  /** Validates this part by itself, where `schema` is only its JSON Schema. */
  alone?: Schema;
  /** Zod 4's name for the kind. */
  kind: string;
  meta: Meta;
  /** In the order written. */
  constraints: Constraints[];
  format?: string;
  /** The digits that a time must have after its seconds; -1 for no seconds. */
  precision?: number;
  /** Whether it checks or changes its value itself, beyond what the schemas in it do. */
  hasRules: boolean;
  /** Whether it runs the app's own code, which may be async. */
  hasCode: boolean;
  /** Whether that code gets the input before the schema in it does. */
  isPreprocess: boolean;
  /** The schema that says what kind of input a wrapper takes. */
  inner?: object;
  preset?: () => unknown;
  /** Whether the default is given as it is, without going through the schemas in it. */
  isPresetOutput?: boolean;
  /** Whether a null gives way to the default too. */
  replacesNull?: boolean;
  /** Where what is refused gives way to another value: the schema without that, and with it. */
  fallback?: { strict: Schema; lenient: Schema };
  /** A codec's way back, from a value of `schema` to an input. */
  codec?: { schema: object; encode(value: unknown): unknown; decode(input: unknown): unknown };
  /** Whether what comes out may be something other than what went in, as from a transform. */
  converts?: boolean;
  /** The function of a `.transform()`. */
  transform?: (value: unknown) => unknown;
  /** The far end of a pipe. */
  pipesTo?: object;
  coerces?: boolean;
  /** Its refinements, each of which can be run by itself. One that throws has still added what it had found. */
  rules?: ((value: unknown, found: Issue[]) => void)[];
  properties?: Record<string, object>;
  /** Whether an object lets the keys through that it does not name. */
  isLoose?: boolean;
  /** The schema of those keys' values, if it says anything about them. */
  others?: object;
  /** What an array, a set or a record holds, or a tuple after its `items`. */
  element?: object;
  keys?: object;
  items?: object[];
  /** The sides of an intersection. */
  sides?: object[];
  values?: unknown[];
  options?: object[];
  discriminator?: string;
}

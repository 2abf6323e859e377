import type { Constraints, Issue, Layer, ZodSchema } from './layer';
import { takesFiles } from './takes-files';

interface Check {
  kind: string;
  value?: number;
  inclusive?: boolean;
  local?: boolean;
  precision?: number | null;
  regex?: RegExp;
}

type Effect = (value: unknown, context: object) => unknown;

interface Def {
  typeName: string;
  description?: string;
  checks?: Check[];
  effect?: { type: string; refinement?: Effect; transform?: Effect };
  innerType?: Schema;
  /** What an effect wraps. */
  schema?: Schema;
  /** What a brand wraps, or an array's element. */
  type?: Schema;
  in?: Schema;
  out?: Schema;
  coerce?: boolean;
  getter?: () => Schema;
  defaultValue?: () => unknown;
  shape?: () => Record<string, Schema>;
  options?: Schema[];
  discriminator?: string;
  value?: unknown;
  values?: string[] | Record<string, string | number>;
  minLength?: { value: number } | null;
  maxLength?: { value: number } | null;
  exactLength?: { value: number } | null;
  minSize?: { value: number } | null;
  maxSize?: { value: number } | null;
  unknownKeys?: string;
  catchall?: Schema;
  keyType?: Schema;
  valueType?: Schema;
  items?: Schema[];
  rest?: Schema | null;
  left?: Schema;
  right?: Schema;
}

interface Schema extends ZodSchema {
  _def: Def;
}

const FORMAT = /^(email|url|uuid|cuid2?|ulid|nanoid|emoji|ip|cidr|jwt|base64(url)?|date|time|datetime|duration)$/;

/** Reads a schema of Zod 3. */
export function readZod3(schema: ZodSchema, resolveLazy: (getter: () => ZodSchema) => ZodSchema): Layer {
  const def = (schema as Schema)._def;
  const { checks = [], exactLength } = def;
  const name = def.typeName.replace(/^Zod(Native|Discriminated)?/, '').toLowerCase();
  const named = checks.find(({ kind }) => FORMAT.test(kind));
  const isFile = def.schema?._def.typeName === 'ZodAny' && takesFiles((value) => schema.safeParse(value).success);
  const length = {
    min: (exactLength ?? def.minLength ?? def.minSize)?.value,
    max: (exactLength ?? def.maxLength ?? def.maxSize)?.value,
  };
  const hasCode = name === 'effects' || name === 'pipeline';
  const wrapped = def.innerType ?? def.schema ?? def.in ?? (name === 'branded' ? def.type : undefined);
  return {
    schema,
    kind: isFile ? 'file' : name,
    meta: { description: def.description },
    constraints: [length, ...checks.map(toConstraints)],
    format: named?.local ? 'datetime-local' : named?.kind,
    precision: named?.precision ?? undefined,
    hasRules: hasCode || checks.length > 0 || (length.min ?? length.max) !== undefined,
    hasCode,
    isPreprocess: def.effect?.type === 'preprocess',
    inner: isFile ? undefined : def.getter ? resolveLazy(def.getter) : wrapped,
    preset: def.defaultValue,
    fallback: name === 'catch' ? { strict: def.innerType as Schema, lenient: schema } : undefined,
    properties: def.shape?.(),
    converts: name === 'pipeline' || (def.effect && def.effect.type !== 'refinement'),
    transform: def.effect?.transform && ((value) => def.effect?.transform?.(value, { addIssue() {}, path: [] })),
    pipesTo: def.out,
    coerces: def.coerce,
    rules: def.effect?.refinement && [(value, found) => runRefinement(def, value, found)],
    isLoose: def.unknownKeys === 'passthrough' || (def.catchall && def.catchall._def.typeName !== 'ZodNever'),
    element: name === 'array' ? def.type : (def.valueType ?? def.rest ?? undefined),
    keys: def.keyType,
    items: def.items,
    sides: def.left && def.right && [def.left, def.right],
    values: valuesOf(name, def),
    options: name === 'union' ? def.options : undefined,
    discriminator: def.discriminator,
  };
}

function runRefinement({ effect }: Def, value: unknown, issues: Issue[]): void {
  const addIssue = (issue: Partial<Issue>): number =>
    issues.push({ ...issue, message: issue.message ?? 'Invalid input' });
  const result = effect?.refinement?.(value, { addIssue, path: [] });
  if (result instanceof Promise) result.catch(() => {});
}

function valuesOf(name: string, { value, values = [] }: Def): unknown[] | undefined {
  if (name === 'literal' || name === 'undefined') return [value];
  if (name === 'null') return [null];
  if (name !== 'enum') return;
  // A TypeScript enum of numbers also maps each number back to its name.
  return Array.isArray(values) ? values : Object.values(values).filter((each) => typeof values[each] !== 'number');
}

function toConstraints({ kind, value, inclusive = true, regex }: Check): Constraints {
  if (kind === 'min') return { [inclusive ? 'min' : 'exclusiveMin']: Number(value) };
  if (kind === 'max') return { [inclusive ? 'max' : 'exclusiveMax']: Number(value) };
  if (kind === 'length') return { min: value, max: value };
  return { step: kind === 'int' ? 1 : kind === 'multipleOf' ? value : undefined, pattern: regex };
}

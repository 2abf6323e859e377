import type { Constraints, Issue, Layer, Meta, ZodSchema } from './layer';
import { takesFiles } from './takes-files';

interface CheckDef {
  check?: string;
  format?: string;
  minimum?: number;
  maximum?: number;
  length?: number;
  value?: unknown;
  inclusive?: boolean;
  local?: boolean;
  precision?: number | null;
  pattern?: RegExp;
  mime?: string[];
  fn?: (value: unknown) => unknown;
}

interface Check {
  _zod: { def: CheckDef; check(payload: { value: unknown; issues: RawIssue[] }): unknown };
}

/** An issue before Zod has given it its words. */
type RawIssue = Partial<Issue> & { inst?: { _zod: { def: { error?(issue: unknown): unknown } } } };

/** A format such as `z.email()` is a schema and a check at once. */
interface Def extends CheckDef {
  type: string;
  checks?: readonly Check[];
  innerType?: Schema;
  in?: Schema;
  out?: Schema;
  element?: Schema;
  shape?: Record<string, Schema>;
  options?: Schema[];
  discriminator?: string;
  getter?: () => Schema;
  defaultValue?: unknown;
  catchall?: Schema;
  keyType?: Schema;
  valueType?: Schema;
  items?: Schema[];
  rest?: Schema | null;
  left?: Schema;
  right?: Schema;
  coerce?: boolean;
  transform?: (value: unknown, payload: object) => unknown;
  reverseTransform?: (value: unknown, payload: object) => unknown;
}

interface Schema extends ZodSchema {
  _zod: { def: Def; values?: ReadonlySet<unknown> };
  clone(def: Def): Schema;
  meta?(): Meta | undefined;
}

/** Zod counts tests on a part of the text among its formats too. */
const UNNAMED_FORMAT = /^(regex|includes|(starts|ends)_with|(lower|upper)case)$/;

/** Reads a schema of Zod 4 or `zod/mini`. */
export function readZod4(schema: ZodSchema, resolveLazy: (getter: () => ZodSchema) => ZodSchema): Layer {
  const { _zod: internals } = schema as Schema;
  const { def } = internals;
  const checks = checksOf(def);
  const named = checks.find(({ format }) => def.type === 'string' && format && !UNNAMED_FORMAT.test(format));
  const isFile = def.type === 'custom' && def.fn && !isAsync(def) && takesFiles(def.fn);
  // z.preprocess() is a pipe that starts with its function, so only its far end has a kind.
  const isPreprocess = def.in?._zod.def.type === 'transform';
  const transform = def.out?._zod.def.type === 'transform' ? def.out._zod.def.transform : undefined;
  // A mini schema has no meta(); both kinds keep it in this registry.
  const registry = (globalThis as { __zod_globalRegistry?: { get(schema: unknown): Meta | undefined } })
    .__zod_globalRegistry;
  return {
    schema,
    kind: isFile ? 'file' : def.type === 'template_literal' ? 'string' : def.type,
    meta: (schema as Schema).meta?.() ?? registry?.get(schema) ?? {},
    constraints: checks.map(toConstraints),
    format: named?.local ? 'datetime-local' : named?.format,
    precision: named?.precision ?? undefined,
    hasRules: checks.length > 0 || def.type === 'pipe',
    hasCode: def.type === 'pipe' || checks.some(({ check }) => check === 'custom'),
    isPreprocess,
    inner: def.getter ? resolveLazy(def.getter) : isPreprocess ? def.out : (def.in ?? def.innerType),
    preset: 'defaultValue' in def ? () => def.defaultValue : undefined,
    isPresetOutput: def.type === 'default',
    fallback: def.type === 'catch' ? { strict: def.innerType as Schema, lenient: schema } : undefined,
    properties: def.shape,
    codec: def.reverseTransform && {
      schema: def.out as Schema,
      encode: (value) => def.reverseTransform?.(value, { value, issues: [] }),
      decode: (value) => def.transform?.(value, { value, issues: [] }),
    },
    converts: def.type === 'pipe' || checks.some(({ check }) => check === 'overwrite'),
    transform: transform && ((value) => transform(value, { value, issues: [], addIssue() {} })),
    pipesTo: def.out,
    coerces: def.coerce,
    rules: def.checks?.filter(({ _zod }) => _zod.def.check === 'custom' && !isAsync(_zod.def)).map(toRule),
    isLoose: def.catchall && def.catchall._zod.def.type !== 'never',
    others: /^(never|unknown|any)$/.test(def.catchall?._zod.def.type ?? '') ? undefined : def.catchall,
    element: def.element ?? def.valueType ?? def.rest ?? undefined,
    keys: def.keyType,
    items: def.items,
    sides: def.left && def.right && [def.left, def.right],
    values: /^(enum|literal|null|undefined)$/.test(def.type) ? [...(internals.values ?? [])] : undefined,
    options: def.type === 'union' ? def.options : undefined,
    discriminator: def.discriminator,
  };
}

function toRule({ _zod }: Check): (value: unknown, found: Issue[]) => void {
  return (value, found) => {
    const issues: RawIssue[] = [];
    try {
      const result = _zod.check({ value, issues });
      if (result instanceof Promise) result.catch(() => {});
    } finally {
      for (const issue of issues) {
        const own = issue.message ?? (issue.inst?._zod.def.error?.(issue) as string | { message: string } | undefined);
        found.push({ ...issue, message: (typeof own === 'object' ? own?.message : own) ?? 'Invalid input' });
      }
    }
  };
}

function checksOf(def: Def): CheckDef[] {
  return [...(def.check ? [def] : []), ...(def.checks ?? []).map((check) => check._zod.def)];
}

function toConstraints({
  check,
  format,
  minimum,
  maximum,
  length,
  value,
  inclusive,
  pattern,
  mime,
}: CheckDef): Constraints {
  if (check === 'greater_than') return { [inclusive ? 'min' : 'exclusiveMin']: Number(value) };
  if (check === 'less_than') return { [inclusive ? 'max' : 'exclusiveMax']: Number(value) };
  if (check === 'multiple_of') return { step: Number(value) };
  if (check === 'number_format') return format?.includes('int') ? { step: 1 } : {};
  return {
    min: minimum ?? length,
    max: maximum ?? length,
    pattern: format === 'regex' ? pattern : undefined,
    accept: mime,
  };
}

/** Whether a check is a refinement declared `async`, which can be known without calling it. */
function isAsync({ fn }: CheckDef): boolean {
  return Object.prototype.toString.call(fn) === '[object AsyncFunction]';
}

/** Whether `schema` itself has an `async` refinement. Zod 3 hides that, so there it is found out by running it. */
export function hasAsyncCheck(schema: object): boolean {
  return '_zod' in schema && checksOf((schema as Schema)._zod.def).some(isAsync);
}

/** `schema` without its `async` refinements, down to where it holds itself; the same object if it has none. */
export function withoutAsyncChecks<S extends object>(schema: S, above: object[] = []): S {
  if (!('_zod' in schema) || above.includes(schema)) return schema;
  const own = schema as object as Schema;
  const { def } = own._zod;
  const strip = (inner: Schema): Schema => withoutAsyncChecks(inner, [...above, schema]) as Schema;
  const patch: Partial<Def> = {};
  if (hasAsyncCheck(schema)) patch.checks = def.checks?.filter((check) => !isAsync(check._zod.def));
  for (const key of ['innerType', 'in', 'out', 'element', 'valueType', 'left', 'right'] as const) {
    const inner = def[key] && strip(def[key]);
    if (inner !== def[key]) patch[key] = inner;
  }
  const options = def.type === 'union' ? def.options?.map(strip) : undefined;
  if (options?.some((option, index) => option !== def.options?.[index])) patch.options = options;
  const children = Object.entries(def.shape ?? {}).map(([key, child]) => [key, strip(child)] as const);
  if (children.some(([key, child]) => child !== def.shape?.[key])) patch.shape = Object.fromEntries(children);
  return Object.keys(patch).length > 0 ? (own.clone({ ...def, ...patch }) as object as S) : schema;
}

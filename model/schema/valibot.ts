import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { getOwn } from '../../runtime/internal';
import type { Issue, Layer, Schema } from './layer';
import type { NativePart } from './native-part';

interface Dataset {
  value: unknown;
  typed?: boolean;
  issues?: (Issue & Config)[];
}

interface Config {
  lang?: string;
}

/** A schema, or an action in a pipe. */
interface Node {
  kind: string;
  type: string;
  async?: boolean;
  pipe?: [Node, ...Node[]];
  wrapped?: Node;
  default?: unknown;
  fallback?: unknown;
  entries?: Record<string, Node>;
  item?: Node;
  value?: Node;
  items?: Node[];
  options?: Node[];
  getter?(input: unknown): Node;
  '~run'(dataset: Dataset, config: Config): Dataset | Promise<Dataset>;
}

/** These have no JSON Schema of their own, beside that of what they wrap. */
const TRANSPARENT = /^(optional|exact_optional|undefinedable)$/;

/** An object may lack the key of these. */
const OPTIONAL = /^(optional|exact_optional|nullish)$/;

const converts = ({ kind }: Node): boolean => kind === 'transformation' || kind === 'schema';

/** Valibot's `pipe`, which is out of reach without importing Valibot. */
function toPipe(pipe: [Node, ...Node[]]): Node {
  function run(dataset: Dataset, config: Config, at = 0): Dataset | Promise<Dataset> {
    const step = pipe[at];
    if (!step) return dataset;
    if (dataset.issues && converts(step)) return { ...dataset, typed: false };
    const next = step.kind === 'metadata' ? dataset : step['~run'](dataset, config);
    return next instanceof Promise ? next.then((each) => run(each, config, at + 1)) : run(next, config, at + 1);
  }
  return { ...pipe[0], pipe, '~run': run };
}

/**
 * What `toStandardJsonSchema` gives does not hold the schema, but its converter shows each step of it to an override.
 * Those of the outermost pipe are the ones that get the outermost JSON.
 */
export function readValibot(schema: Schema): NativePart | undefined {
  type Seen = { steps?: Node[] };
  const note = (json: Seen, step: Node): Seen => ({ ...json, steps: [...(json.steps ?? []), step] });
  const libraryOptions = {
    errorMode: 'ignore',
    typeMode: 'ignore',
    overrideSchema: (at: { jsonSchema: Seen; valibotSchema: Node }) => note(at.jsonSchema, at.valibotSchema),
    overrideAction: (at: { jsonSchema: Seen; valibotAction: Node }) => note(at.jsonSchema, at.valibotAction),
  };
  const { jsonSchema } = (schema as unknown as StandardJSONSchemaV1)['~standard'];
  const [first, ...rest] = (jsonSchema.input({ target: 'draft-2020-12', libraryOptions }) as Seen).steps ?? [];
  // Such a wrapper is shown after the steps inside it, and nothing says where those begin.
  if (!first || rest.some(({ type }) => TRANSPARENT.test(type))) return;
  return toPart(toPipe([first, ...rest]), () => {
    // The app's language is a global setting, which only an issue gives away.
    const result = first.async ? undefined : (first as unknown as Schema)['~standard'].validate(null);
    return { lang: (result as Dataset | undefined)?.issues?.[0]?.lang };
  });
}

function toSchema(run: (value: unknown) => Dataset | Promise<Dataset>): Schema {
  return { '~standard': { version: 1, vendor: 'valibot', validate: run as StandardSchemaV1.Props['validate'] } };
}

/** `node` and each that it wraps, ending with the one that says what kind of input it takes. */
function chainOf(node: Node): Node[] {
  const inner = node.pipe?.[0] ?? (TRANSPARENT.test(node.type) ? node.wrapped : node.getter?.(undefined));
  return inner ? [node, ...chainOf(inner)] : [node];
}

/** JSON Schema has one value for a default that is made afresh, and none for the fallback that a missing key gets. */
function presetIn(chain: Node[]): Pick<Layer, 'preset'> | undefined {
  const [{ type, fallback, async }] = chain as [Node];
  const own = chain.find((each) => each.default !== undefined)?.default;
  const preset = own === undefined && OPTIONAL.test(type) ? fallback : own;
  if (async || preset === undefined) return;
  return { preset: () => (typeof preset === 'function' ? preset() : structuredClone(preset)) };
}

function fallbackIn(chain: Node[], config: () => Config): Layer['fallback'] {
  // A pipe has a copy of all that its first step has.
  const node = chain.find((each) => 'fallback' in each && !(each.pipe && 'fallback' in each.pipe[0]));
  if (!node) return;
  // A fallback that is a function is handed what was refused.
  const strict = toSchema((value) => {
    let refused: Dataset | undefined;
    const fallback = (dataset: Dataset): void => {
      refused = dataset;
    };
    const result = { ...node, fallback }['~run']({ value }, config());
    return result instanceof Promise ? result.then((each) => refused ?? each) : (refused ?? result);
  });
  return { strict, lenient: toSchema((value) => node['~run']({ value }, config())) };
}

function toOptional(wrapped: Node): Node {
  if (OPTIONAL.test(wrapped.type)) return wrapped;
  const run: Node['~run'] = (dataset, config) =>
    dataset.value === undefined ? { ...dataset, typed: true } : wrapped['~run'](dataset, config);
  return { kind: 'schema', type: 'optional', wrapped, '~run': run };
}

/** A schema reads its parts from `this`, so a copy with other parts runs with those. Only a pipe does not. */
function withOptional(node: Node, path: string[]): Node {
  const [key = '', ...rest] = path;
  const inside = (inner: Node): Node => (inner.kind === 'schema' ? withOptional(inner, path) : inner);
  const { pipe, entries, wrapped, item, options, getter } = node;
  if (pipe) return toPipe(pipe.map(inside) as typeof pipe);
  const field = entries && getOwn(entries, key);
  if (field)
    return { ...node, entries: { ...entries, [key]: rest.length > 0 ? withOptional(field, rest) : toOptional(field) } };
  if (getter) return inside(getter(undefined));
  return { ...node, wrapped: wrapped && inside(wrapped), item: item && inside(item), options: options?.map(inside) };
}

function toPart(node: Node, config: () => Config): NativePart {
  const chain = chainOf(node);
  const core = chain.at(-1) as Node;
  const steps = chain.toReversed().flatMap(({ pipe }) => pipe?.slice(1) ?? []);
  const end = steps.findIndex(converts);
  const checks = steps.slice(0, end < 0 ? undefined : end).filter(({ kind, async }) => kind === 'validation' && !async);
  const part = (inner: Node | undefined): NativePart | undefined => inner && toPart(inner, config);
  return {
    schema: toSchema((value) => node['~run']({ value }, config())),
    facts: {
      converts: end >= 0,
      ...presetIn(chain),
      rules: checks.map((check) => (value, found) => {
        const dataset = { value, typed: true } as Dataset;
        try {
          check['~run'](dataset, config());
        } finally {
          found.push(...(dataset.issues ?? []));
        }
      }),
      fallback: fallbackIn(chain, config),
      replacesNull: /^null(able|ish)$/.test(core.type) && core.default !== undefined && core.default !== null,
    },
    property: (key) => part(getOwn(core.entries ?? {}, key)),
    withOptional: (path) => toPart(withOptional(node, path), config),
    element: () => part(core.item ?? core.value),
    members: () =>
      (core.wrapped ? [core.wrapped] : (core.items ?? core.options ?? [])).map((each) => toPart(each, config)),
  };
}

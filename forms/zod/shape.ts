import { HaversackError } from '../../runtime/index';
import { absenceIn, type Inspected, layersOf } from './internals';

export type Choice = string | number;

type Kind =
  | { type: 'string' | 'number' | 'boolean' }
  | { type: 'enum'; options: Choice[] }
  | { type: 'object'; children: [key: string, shape: Shape][] }
  | { type: 'array'; item: Shape };

/** A schema as a form sees it. */
export type Shape = Kind & {
  schema: Inspected;
  layers: Inspected[];
  /** What a blank stands for, if the schema allows one. */
  absent: { value: null | undefined } | undefined;
  /** The schema's default, made afresh by each call. */
  preset: (() => unknown) | undefined;
};

export type ObjectShape = Extract<Shape, { type: 'object' }>;

/** Reads the schema of a whole form. Throws if it holds a kind that has no field. */
export function readFormShape(schema: unknown): ObjectShape {
  const shape = (schema as Partial<Inspected> | undefined)?._zod && readShape(schema as Inspected, [], []);
  if (shape?.type === 'object') return shape;
  throw new HaversackError('forms/unsupported-schema', 'A form needs a z.object() schema of Zod 4.');
}

function readShape(schema: Inspected, path: string[], above: Inspected[]): Shape {
  const layers = layersOf(schema);
  const defaulted = layers.map((layer) => layer._zod.def).find((def) => 'defaultValue' in def);
  return {
    ...readKind(layers.at(-1) as Inspected, path, above),
    schema,
    layers,
    absent: absenceIn(schema),
    preset: defaulted && (() => defaulted.defaultValue),
  };
}

function readKind(core: Inspected, path: string[], above: Inspected[]): Kind {
  const { def, values = [] } = core._zod;
  const { type } = def;
  if (above.includes(core)) throw unsupported(path, 'recursive');
  const readChild = (key: string, child: Inspected): Shape => readShape(child, [...path, key], [...above, core]);

  if (type === 'string' || type === 'number' || type === 'boolean') return { type };
  if (type === 'array') return { type, item: readChild('*', def.element as Inspected) };
  if (type === 'object') {
    return { type, children: Object.entries(def.shape ?? {}).map(([key, child]) => [key, readChild(key, child)]) };
  }
  if (type === 'enum' || type === 'literal') {
    const options = [...values];
    if (options.every((option) => typeof option === 'boolean')) return { type: 'boolean' };
    if (options.every((option) => typeof option === 'string' || typeof option === 'number')) {
      return { type: 'enum', options };
    }
  }
  throw unsupported(path, type);
}

function unsupported(path: string[], kind: string): HaversackError {
  const subject = path.length > 0 ? `The field "${path.join('.')}"` : 'The form';
  return new HaversackError(
    'forms/unsupported-schema',
    `${subject} has a schema of the kind "${kind}". A form takes strings, numbers, booleans, enums, literals, ` +
      'objects and arrays. Use one of those, with .transform() if the output should differ.',
  );
}

import { HaversackError } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import { encodeFrom } from './codecs';
import { offersJsonSchema } from './json-schema';
import type { Constraints, Layer, Meta, Schema } from './layer';
import { absenceIn, blankIn, isZodSchema, layersOf } from './layers';
import { type GroupShape, isGroup, type Overlay, type Shape, type Structure, withoutBlanks } from './shape';
import { coreOf, intersect, isChoice, toUnion, valuesOf } from './unions';

/** A schema that makes itself anew at each level is never seen to repeat. */
const MAX_DEPTH = 40;
const APPEARANCE = /^(label|description|widget|placeholder|autocomplete|labels|means|currency|readOnly)$/;

/** The schemas that are being read, each with the shapes that wait for its structure if that can be shared. */
type Above = Map<object, Shape[] | undefined>;
type Read = (schema: object, overlay?: Overlay) => Shape;

/** Reads the schema of a whole record. */
export function readRecordShape(schema: unknown, fields?: Overlay['fields']): GroupShape {
  const shape = isZodSchema(schema) || offersJsonSchema(schema) ? readShape(schema, { fields }, new Map()) : undefined;
  if (shape && isGroup(shape)) return shape;
  throw new HaversackError(
    'forms/unsupported-schema',
    shape
      ? 'A form needs a z.object() or a z.discriminatedUnion(), or the like from another library.'
      : "A form needs a Zod schema, or a Standard Schema that offers JSON Schema. Give one of Valibot's to toStandardJsonSchema().",
  );
}

function readShape(schema: object, overlay: Overlay, above: Above): Shape {
  const layers = layersOf(schema);
  const core = layers.at(-1) as Layer;
  const said = Object.fromEntries(Object.entries(overlay).filter(([name]) => APPEARANCE.test(name)));
  const meta: Meta = Object.assign({}, ...layers.map((layer) => withoutBlanks(layer.meta)).reverse());
  // In a schema's own meta, `label` is not ours.
  delete meta.label;
  Object.assign(meta, withoutBlanks(said));
  const giver = layers.find((layer) => layer.preset);
  const shape: Shape = {
    schema: '~standard' in schema ? (schema as Schema) : undefined,
    layers,
    meta,
    constraints: tightest(layers.flatMap((layer) => layer.constraints)),
    format: core.kind === 'date' ? formatOfDate(meta) : layers.find((layer) => layer.format)?.format,
    absent: absenceIn(layers),
    preset: giver?.isPresetOutput ? () => encodeFrom(shape, giver, giver.preset?.()) : giver?.preset,
    recursive: above.has(core.schema),
  } as Shape;
  const isPlain = !overlay.fields && !overlay.item;
  const waiting = above.get(core.schema);
  if (waiting && isPlain) {
    waiting.push(shape);
    return shape;
  }
  const shapes = [shape];
  const inside = new Map(above).set(core.schema, isPlain ? shapes : undefined);
  const read: Read = (child, inner = {}) => readShape(child, inner, inside);
  const structure = above.size < MAX_DEPTH ? readStructure(core, overlay, read) : other('endless');
  // A widget takes the whole of a kind that only by our reading has fields.
  for (const each of shapes) Object.assign(each, structure, structure.kind && each.meta.widget && { type: 'other' });
  return shape;
}

function formatOfDate({ means, widget }: Meta): string | undefined {
  return means === 'day' ? 'date' : means === 'instant' || widget === 'datetime' ? 'datetime' : undefined;
}

function other(kind: string, parts?: object): Structure & { kind: string } {
  return { type: 'other', kind, ...parts };
}

function readStructure(core: Layer, overlay: Overlay, read: Read): Structure & { kind?: string } {
  const { kind, element, properties, keys, items, sides, options } = core;
  if (kind === 'string' || kind === 'number' || kind === 'boolean' || kind === 'date' || kind === 'file')
    return { type: kind };
  const item = (): Shape | undefined => element && read(element, overlay.item);
  const same = (schema: object): Shape => read(schema, { fields: overlay.fields });
  if (kind === 'array' && element) return { type: 'array', item: item() as Shape };
  if (kind === 'object') {
    const children = Object.entries(properties ?? {});
    return {
      type: 'object',
      children: children.map(([key, child]) => [key, read(child, getOwn(overlay.fields ?? {}, key))]),
      others: core.others && read(core.others),
    };
  }
  if (kind === 'record' || kind === 'set')
    return other(kind, { item: item(), keys: kind === 'record' && keys ? read(keys) : undefined });
  if (kind === 'tuple') return other(kind, { members: items?.map((each) => read(each)), item: item() });
  if (kind === 'any' || kind === 'unknown') return other('json');
  if (sides) return { ...(intersect(sides.map(same)) ?? other(kind)), kind };
  const values = valuesOf(core);
  if (values?.every((value) => typeof value === 'boolean')) return { type: 'boolean' };
  if (values?.every(isChoice)) return { type: 'enum', options: values };
  if (!options) return other(kind);
  const filled = options.filter((option) => !blankIn(option));
  const kinds = filled.map((option) => coreOf(option).kind);
  if (['string', 'number', 'boolean', 'array', 'record'].every((each) => kinds.includes(each))) return other('json');
  const union = toUnion(filled, core.discriminator, same);
  // A union that names its discriminator, or whose library cannot, is one by its own account.
  const isFlat = filled.every((option) => coreOf(option).properties);
  if (union) return isFlat && (core.discriminator || !isZodSchema(core.schema)) ? union : { ...union, kind };
  return other(kind, { members: filled.map(same) });
}

function tightest(all: Constraints[]): Constraints {
  const found: Constraints = Object.assign({}, ...all.map(withoutBlanks));
  for (const name of ['min', 'exclusiveMin', 'max', 'exclusiveMax'] as const) {
    const limits = all.flatMap((each) => each[name] ?? []);
    if (limits.length > 0) found[name] = (/min$/i.test(name) ? Math.max : Math.min)(...limits);
  }
  return found;
}

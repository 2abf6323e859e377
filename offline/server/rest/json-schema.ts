// A record's JSON Schema, as the REST face sends and takes it.
import { childrenOf, type Shape, takesNull } from '../../../model/internal';

export type JsonSchema = Record<string, unknown>;

export interface Marks {
  /** What to lay over a field's schema, or `undefined` to leave the field out. */
  of(field: string): JsonSchema | undefined;
  isOptional(field: string): boolean;
}

const FORMATS: Record<string, string> = {
  datetime: 'date-time',
  url: 'uri',
  date: 'date',
  email: 'email',
  uuid: 'uuid',
  ipv4: 'ipv4',
  ipv6: 'ipv6',
};

const tagged = (tag: string, content: JsonSchema): JsonSchema => ({
  type: 'object',
  properties: { [tag]: content },
  required: [tag],
});

const FILE = tagged('$file', {
  type: 'object',
  properties: { id: { type: 'string' }, size: { type: 'integer' }, type: { type: 'string' }, name: { type: 'string' } },
  required: ['id', 'size', 'type'],
});

export function toJsonSchema(shape: Shape, marks: Marks, field = ''): JsonSchema {
  if (shape.recursive && field) return {};
  const { title, label = title, description } = shape.meta;
  const own = describe(shape, marks, field);
  return { title: label, description, ...(takesNull(shape.layers) ? { anyOf: [own, { type: 'null' }] } : own) };
}

function describe(shape: Shape, marks: Marks, field: string): JsonSchema {
  const { min, max, exclusiveMin, exclusiveMax, step, pattern } = shape.constraints;
  // What a codec stores is not what it takes.
  if (shape.layers.some(({ codec }) => codec)) return {};
  switch (shape.type) {
    case 'string':
      return {
        type: 'string',
        format: FORMATS[shape.format ?? ''],
        minLength: min,
        maxLength: max,
        pattern: pattern?.flags ? undefined : pattern?.source,
      };
    case 'number':
      return {
        type: step !== undefined && Number.isInteger(step) ? 'integer' : 'number',
        minimum: min,
        maximum: max,
        exclusiveMinimum: exclusiveMin,
        exclusiveMaximum: exclusiveMax,
      };
    case 'boolean':
      return { type: 'boolean' };
    case 'date':
      return { type: 'string', format: 'date-time' };
    case 'file':
      return FILE;
    case 'enum':
      return { enum: shape.options };
    case 'array':
      return { type: 'array', items: toJsonSchema(shape.item, marks, field), minItems: min, maxItems: max };
    case 'union':
      return { anyOf: shape.branches.map((branch) => toJsonSchema(branch.shape, marks, field)) };
    case 'object': {
      const children = childrenOf(shape, undefined).flatMap(([name, child]) => {
        const path = field ? `${field}.${name}` : name;
        const mark = marks.of(path);
        const isRequired = !child.absent || (child.absent.value === null && !child.preset);
        return mark
          ? {
              name,
              schema: { ...toJsonSchema(child, marks, path), ...mark },
              isRequired: isRequired && !child.preset && !marks.isOptional(path),
            }
          : [];
      });
      const properties = Object.fromEntries(children.map(({ name, schema }) => [name, schema]));
      return {
        type: 'object',
        properties,
        required: children.flatMap(({ name, isRequired }) => (isRequired ? name : [])),
      };
    }
  }
  const item = shape.item ? toJsonSchema(shape.item, marks, field) : {};
  if (shape.kind === 'set') return tagged('$set', { type: 'array', items: item });
  if (shape.kind === 'bigint') return tagged('$bigint', { type: 'string' });
  if (shape.kind === 'tuple')
    return { type: 'array', prefixItems: shape.members?.map((member) => toJsonSchema(member, marks, field)) };
  if (shape.keys) return { type: 'object', additionalProperties: item };
  return shape.members ? { anyOf: shape.members.map((member) => toJsonSchema(member, marks, field)) } : {};
}

// An OpenAPI 3.1 description of the REST face, as one user meets it: without the fields that are hidden from them.
import { recordShapeOf } from '../../../model/internal';
import type { View } from '../access/view';
import { json } from '../http';
import type { Space } from '../space';
import { MAX_WRITES } from './batch';
import { type JsonSchema, toJsonSchema } from './json-schema';

const [TEXT, COUNT, ANY] = [{ type: 'string' }, { type: 'integer' }, { type: 'object', additionalProperties: true }];

const ref = (name: string): JsonSchema => ({ $ref: `#/components/schemas/${name}` });
const listOf = (items: JsonSchema): JsonSchema => ({ type: 'array', items });
const objectOf = (properties: Record<string, JsonSchema>, required = Object.keys(properties)): JsonSchema => ({
  type: 'object',
  properties,
  required,
});
const body = (schema: JsonSchema): object => ({ content: { 'application/json': { schema } } });
const parameter = (place: string, name: string, description: string, schema: JsonSchema = TEXT): object => ({
  name,
  in: place,
  description,
  schema,
});

const PAGING = [parameter('query', 'page', 'From 1.', COUNT), parameter('query', 'pageSize', '50 by default.', COUNT)];
const CRITERIA = [
  parameter('query', 'q', 'Words that must all occur, in the record or in the title of one that it refers to.'),
  {
    ...parameter(
      'query',
      'filter',
      'filter[field]=value, or filter[field][gte]=bound. Also gt, lt, lte, ne and contains.',
      ANY,
    ),
    style: 'deepObject',
    explode: true,
  },
];
const IF_MATCH = parameter('header', 'If-Match', "The record's ETag, for a 412 if someone has written since.");
const ONCE = parameter(
  'header',
  'Idempotency-Key',
  'A request that is sent again with the same key has no second effect.',
);

const PROBLEM = objectOf(
  {
    status: COUNT,
    code: TEXT,
    detail: TEXT,
    errors: { type: 'object', additionalProperties: listOf(TEXT) },
    upload: listOf(TEXT),
    index: COUNT,
  },
  ['status', 'code', 'detail'],
);

function operation(
  operationId: string,
  summary: string,
  parameters: object[],
  status: number,
  reply?: JsonSchema,
  sent?: JsonSchema,
): object {
  const failure = {
    description: 'A failure',
    content: { 'application/problem+json': { schema: ref('haversack.Problem') } },
  };
  const responses = { [status]: { description: summary, ...(reply && body(reply)) }, default: failure };
  return { operationId, summary, parameters, requestBody: sent && { required: true, ...body(sent) }, responses };
}

export async function getOpenApi(space: Space, request: Request): Promise<Response> {
  const schemas: Record<string, JsonSchema> = { 'haversack.Problem': PROBLEM };
  const paths: Record<string, object> = {};
  for (const collection of space.backend.collections.values()) {
    const view = await space.view(collection);
    // A component's name takes few characters.
    const id = collection.name.replace(/[^a-z\d_]/gi, (character) => `-${character.charCodeAt(0).toString(16)}-`);
    for (const use of ['record', 'input', 'patch'] as const)
      schemas[use === 'record' ? id : `${id}.${use}`] = describeRecord(view, use);
    Object.assign(paths, describePaths(view, id));
  }
  const write = objectOf(
    {
      op: { enum: ['create', 'update', 'replace', 'delete'] },
      collection: { enum: [...space.backend.collections.keys()] },
      key: { type: ['string', 'number'] },
      record: ANY,
      ifMatch: TEXT,
    },
    ['op', 'collection'],
  );
  const results = objectOf({
    results: listOf(objectOf({ key: TEXT, record: { type: ['object', 'null'] }, etag: TEXT }, ['key', 'record'])),
  });
  paths['/batch'] = {
    post: operation(
      'batch',
      'Applies all the writes or none',
      [ONCE],
      200,
      results,
      objectOf({ writes: { ...listOf(write), maxItems: MAX_WRITES } }),
    ),
  };
  const servers = [{ url: new URL(request.url).pathname.replace(/\/openapi\.json\/?$/, '') || '/' }];
  return json({
    openapi: '3.1.0',
    info: { title: 'Haversack REST', version: '1' },
    servers,
    paths,
    components: { schemas },
  });
}

function describeRecord({ collection, hidden, readOnly }: View, use: 'record' | 'input' | 'patch'): JsonSchema {
  const { schema, keyField, generated, references } = collection;
  const shape = recordShapeOf(schema);
  if (!shape) return ANY;
  const isGiven = (field: string): boolean => generated.has(field) || readOnly.includes(field);
  return toJsonSchema(shape, {
    of(field) {
      const to = references.find((each) => each.field === field)?.to;
      if (!hidden.includes(field))
        return { ...(isGiven(field) && { readOnly: true }), ...(to && { 'x-references': to }) };
    },
    isOptional: (field) =>
      (use === 'patch' && !field.includes('.')) || (use !== 'record' && (field === keyField || isGiven(field))),
  });
}

function describePaths({ collection }: View, id: string): Record<string, object> {
  const base = `/rest/${encodeURIComponent(collection.name)}`;
  const [record, input] = [ref(id), ref(`${id}.input`)];
  const key = { ...parameter('path', 'key', "The record's key."), required: true };
  const sort = parameter('query', 'sort', 'Fields with commas between, each with - in front to sort downwards.');
  const page = objectOf(
    { items: listOf(record), total: COUNT, estimated: { type: 'boolean' }, page: COUNT, pageSize: COUNT },
    ['items', 'total', 'page', 'pageSize'],
  );
  const grouping = [
    parameter('query', 'groupBy', 'Fields with commas between.'),
    parameter('query', 'sum', 'Fields with commas between.'),
  ];
  const groups = objectOf({
    items: listOf(objectOf({ count: COUNT, sum: { type: 'object', additionalProperties: { type: 'number' } } })),
  });
  const entry = objectOf({
    at: { ...TEXT, format: 'date-time' },
    user: { type: ['string', 'null'] },
    op: { enum: ['create', 'update', 'delete'] },
    changes: listOf(ANY),
    record,
  });
  const history = objectOf({ items: listOf(entry), page: COUNT, pageSize: COUNT, more: { type: 'boolean' } });
  return {
    [base]: {
      get: operation(`${id}.list`, 'Lists records', [...CRITERIA, sort, ...PAGING], 200, page),
      post: operation(`${id}.create`, 'Creates a record', [ONCE], 201, record, input),
    },
    [`${base}/-/totals`]: {
      get: operation(`${id}.totals`, 'Counts and sums records', [...CRITERIA, ...grouping], 200, groups),
    },
    [`${base}/{key}`]: {
      parameters: [key],
      get: operation(`${id}.get`, 'Reads a record', [], 200, record),
      patch: operation(`${id}.update`, 'Sets the top-level fields given', [IF_MATCH], 200, record, ref(`${id}.patch`)),
      put: operation(`${id}.replace`, 'Replaces a record', [IF_MATCH], 200, record, input),
      delete: operation(`${id}.delete`, 'Deletes a record', [IF_MATCH], 204),
    },
    ...(collection.historyDays > 0 && {
      [`${base}/{key}/history`]: {
        parameters: [key],
        get: operation(`${id}.history`, 'Lists who changed a record', PAGING, 200, history),
      },
    }),
  };
}

import type { StandardSchemaV1 } from '@standard-schema/spec';

/** The schema with which an offline store or a REST source parses records. A screen has to know if that decodes them. */
export const sourceSchemas: WeakMap<object, StandardSchemaV1 | undefined> = /* @__PURE__ */ new WeakMap();

/** What the server sent for each record that a REST source has parsed. A screen writes its edits into that. */
export const unparsedRecords: WeakMap<object, unknown> = /* @__PURE__ */ new WeakMap();

export { type Constraints, getSchemaFields, type SchemaField } from './schema-fields';
export { createFormFromSchema } from './schema-form';
export type { FormFromSchema, SchemaFormOptions } from './types';
export { zodAsyncFieldValidator, zodFieldValidator, zodValidator } from './validators';

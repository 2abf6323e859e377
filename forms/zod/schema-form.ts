import { computed } from '../../runtime/index';
import { createForm } from '../form';
import { write } from '../node';
import type { Form } from '../types';
import { buildPart, type Override } from './build';
import { keepDraft } from './draft';
import { assertDrawable } from './drawable';
import { createFormats } from './formats';
import type { ZodSchema } from './layer';
import { createParser, REQUIRED } from './parser';
import { roots } from './roots';
import { readFormShape } from './shape';
import type { FormFromSchema, SchemaFormOptions } from './types';
import { toGivenValue, toInput, toStartingValue } from './values';
import { withoutAsyncChecks } from './zod4';

/**
 * Makes a form with a field for each property of a Zod object. Its submit handler gets the parsed output.
 * @example
 * const form = createFormFromSchema(z.object({ name: z.string().trim().min(1) }), { initial: site });
 * await form.submit((output) => save(output));
 */
export function createFormFromSchema<S extends ZodSchema>(
  schema: S,
  options: NoInfer<SchemaFormOptions<S>> = {},
): FormFromSchema<S> {
  const { locale, messages = {}, initial } = options;
  const shape = readFormShape(schema);
  const override = { fields: options.overrides as Override['fields'] };
  assertDrawable(shape, override, []);
  const parser = createParser(messages);
  const tools = { parser, formatOf: createFormats(locale, messages), required: messages.required ?? REQUIRED };
  const root = write(() => buildPart(tools, { key: '', shape, start: toStartingValue(shape), override }));
  if (initial) write(() => root.node.load(toGivenValue(shape, initial, false)));

  const draft = !options.draft
    ? undefined
    : keepDraft(root.node, typeof options.draft === 'string' ? { key: options.draft } : options.draft);
  const isDeclaredAsync = withoutAsyncChecks(schema) !== schema;
  const form = createForm(root, (values) => {
    const input = toInput(shape, values);
    const saved = draft?.sending();
    const outcome = isDeclaredAsync ? undefined : parser.now(schema, input);
    return outcome ? { ...outcome, saved } : parser.later(schema, input).then((later) => ({ ...later, saved }));
  }) as Form<unknown>;
  const load = (values: unknown): void => form.load(toGivenValue(shape, values, true) as never);
  const result = {
    ...form,
    load: (values: unknown) => (draft ? draft.around(() => load(values)) : load(values)),
    reset: () =>
      write(() => {
        draft?.forget();
        form.reset();
      }),
    restored: computed(() => draft?.restored() ?? false),
  };
  roots.set(result.fields as object, root.node);
  return result as unknown as FormFromSchema<S>;
}

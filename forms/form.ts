import { computed } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { buildGroup, changesIn } from './group';
import { write } from './node';
import type { Built, FormNode } from './node-types';
import { createSubmission, type Finalize } from './submission';
import type { Definitions, Form, PartsOf, ValidationOptions, ValuesOf } from './types';

/**
 * Makes a form. Its async validators stop when the current owner ends.
 * @example
 * const form = defineForm({ email: { initial: '', validators: [required(), email()] } });
 * await form.submit((values) => subscribe(values.email));
 */
export function defineForm<T>(
  fields: Definitions<T>,
  options: NoInfer<ValidationOptions<ValuesOf<PartsOf<T>>>> = {},
): Form<PartsOf<T>> {
  return createForm(
    write(() => buildGroup(fields, options)),
    (value) => ({ value }),
  ) as Form<PartsOf<T>>;
}

/** Makes a form whose submit handler gets what `finalize` makes of the values. */
export function createForm(root: Built, finalize: Finalize): unknown {
  const submission = createSubmission(root, finalize);
  root.node.resetForm = submission.reset;
  return {
    ...root.part,
    ...submission,
    errors: computed(() => Object.fromEntries(errorsIn(root.node)), { equals: deepEqual }),
    changes: computed(() => changesIn(root.node)),
    load: (values: unknown) => write(() => root.node.load(values)),
  };
}

function errorsIn(node: FormNode): [string, string[]][] {
  if (!node.invalid()) return [];
  const inside = [...node.children().values()].flatMap(errorsIn);
  return node.errors().length > 0 ? [[node.path(), node.errors()], ...inside] : inside;
}

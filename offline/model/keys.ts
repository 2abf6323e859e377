import type { CollectionModel } from '../../model/index';
import { createProvisionalKey, shapeOfField, toFieldValue } from '../../model/internal';
import { HaversackError } from '../../runtime/index';
import { createId } from '../protocol/ids';
import type { Key } from '../types';

/** A key for a new record, in a form that the collection's schema takes. */
export function createKey(model: CollectionModel): Key {
  const { name, schema, keyField } = model;
  if (model.numbersKeys) return toFieldValue(model, keyField, createProvisionalKey()) as Key;
  const shape = shapeOfField(schema, keyField) || undefined;
  const preset = shape?.preset?.();
  const id = createId();
  const uuid = (version: number): string =>
    id.replace(
      /(.{8})(.{4}).(.{3}).(.{3})/,
      `$1-$2-${version}$3-${(8 + (Number.parseInt(id[16] as string, 16) & 3)).toString(16)}$4-`,
    );
  // After the plain id come the forms of UUID, nanoid, ULID and cuid, and then whatever length is allowed.
  const forms = [id, uuid(4), uuid(7), id.slice(0, 21), `0${id.slice(0, 25).toUpperCase()}`, `c${id.slice(0, 24)}`];
  const { max = 0, pattern } = shape?.constraints ?? {};
  if (max >= 12) forms.push(id.slice(0, max));
  if (typeof preset === 'string' && preset !== shape?.preset?.()) return preset;
  const key = forms.find((form) => {
    const result = shape?.schema?.['~standard'].validate(form);
    if (result && !(result instanceof Promise)) return !result.issues;
    result?.catch(() => {});
    return shape?.format === 'uuid' ? form.length === 36 : (pattern?.test(form) ?? true);
  });
  if (key) return key;
  const message = `The schema of "${name}" takes no random text for "${keyField}". Give each record its key.`;
  throw new HaversackError('offline/bad-option', message);
}

/** Whether a record that is put without a key gets one. A key such as `sku` or `email` means something, and must be given. */
export function makesKeys({ name, numbersKeys, keyField, keysFrom }: CollectionModel): boolean {
  return numbersKeys || (keyField === 'id' && keysFrom === name);
}

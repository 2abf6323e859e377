// What a collection's form does with the fields that are references, generated or hidden.
import type { Widget } from '../../forms/zod/index';
import { toValue } from '../../runtime/index';
import type { Model } from '../data/collection';
import { type Field, fieldsIn } from '../data/fields';
import type { Key } from '../schema';
import { ReferencePicker } from './picker';

interface Override {
  widget?: string;
  item?: Override;
  fields?: Record<string, Override | undefined>;
}

/** The app's overrides and widgets, with a picker for each reference, and with nothing drawn for `undrawn`. */
export function planFields(
  model: Model,
  undrawn: readonly string[],
): { overrides: Override['fields']; widgets: Record<string, Widget> } {
  const widgets: Record<string, Widget> = { ...model.options.widgets };
  const names = [...undrawn, ...Object.keys(model.options.references ?? {})];

  function planAll(fields: Field[], prefix: string, given: Override['fields']): Override['fields'] {
    const planned = { ...given };
    for (const info of fields) {
      const name = prefix + info.key;
      if (undrawn.includes(name)) planned[info.key] = { widget: 'hidden' };
      else if (names.some((each) => `${each}.`.startsWith(`${name}.`)))
        planned[info.key] = plan(info, name, planned[info.key]);
    }
    return planned;
  }

  function plan(info: Field, name: string, given: Override | undefined): Override {
    if (info.item) return { ...given, item: plan(info.item, name, given?.item) };
    if (!info.reference) return { ...given, fields: planAll(fieldsIn(info), `${name}.`, given?.fields) };
    widgets[`reference:${name}`] = toPicker(toValue(info.reference) as Model);
    return { widget: `reference:${name}`, ...given };
  }

  const given = model.options.overrides as Override['fields'];
  const own = [...new Set(names.map((name) => name.split('.')[0] as string))];
  const overrides = planAll(
    own.flatMap((key) => model.fieldAt(key) ?? []),
    '',
    given,
  );
  // An app may give the key a widget, or compute it.
  const { keyField } = model;
  if (undrawn.includes(keyField) && overrides) overrides[keyField] = { widget: 'hidden', ...given?.[keyField] };
  return { overrides, widgets };
}

function toPicker(reference: Model): Widget {
  return ({ field, info, attributes }) => (
    <ReferencePicker
      collection={reference}
      value={() => field.value() as Key | undefined}
      onChange={(key) => field.value.set(key ?? (info.type === 'string' ? '' : undefined))}
      attributes={{ ...attributes, name: field.path, onBlur: field.markTouched }}
    />
  );
}

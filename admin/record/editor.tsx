import {
  createFormFromSchema,
  type DraftOptions,
  type FormFromSchema,
  SchemaForm,
  type Widget,
} from '../../forms/zod/index';
import { useBlocker } from '../../router/index';
import { deepEqual, type FieldErrors, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { KeyTaken } from '../data/source';
import type { Key, Row, Schema } from '../schema';
import { useScene } from '../shell/scene';
import { ReferencePicker, settlePickers } from './picker';

export interface EditorOptions {
  initial: Row;
  hidesKey: boolean;
  draft?: string | DraftOptions;
}

/** A collection's form, with its pickers, its guard against leaving and its server's errors. */
export interface Editor {
  form: FormFromSchema<Schema>;
  /** `save` gives a function if it has stored the record. The guard lets that one leave the screen. */
  draw(save: (record: Row) => Promise<(() => void) | undefined>, more?: { submit?: string; children?: View }): View;
}

export function createEditor(model: Model, { initial, hidesKey, draft }: EditorOptions): Editor {
  const { texts, locale, confirm, keyboard } = useScene();
  const overrides = { ...model.options.overrides } as Record<string, { item?: object } | undefined>;
  const widgets: Record<string, Widget> = { ...model.options.widgets };
  for (const { key, type } of model.fields) {
    const reference = model.referenceOf(key);
    const widget = hidesKey && key === model.keyField ? 'hidden' : reference && `reference:${key}`;
    if (!widget) continue;
    overrides[key] =
      type === 'array'
        ? { ...overrides[key], item: { widget, ...overrides[key]?.item } }
        : ({ widget, ...overrides[key] } as object);
    if (reference && widget !== 'hidden') widgets[widget] = toPicker(reference);
  }
  const form = createFormFromSchema(model.options.schema, {
    initial,
    overrides,
    locale,
    draft,
    start: 'blank',
  } as object);
  const saved = signal<unknown>();
  let element: HTMLElement | undefined;

  // A draft is kept, so leaving loses nothing.
  useBlocker(() => !draft && form.dirty() && !deepEqual(form.values(), saved()), {
    confirm: () => confirm({ title: texts.unsavedTitle, text: texts.unsaved, yes: texts.leave, no: texts.stay }),
  });
  function onSaveKey(event: KeyboardEvent): void {
    if (!element?.isConnected) return;
    event.preventDefault();
    element.querySelector('form')?.requestSubmit();
  }
  keyboard.bind('mod+s', onSaveKey, { description: texts.save });

  function toErrors(failure: unknown): FieldErrors {
    const errors =
      failure instanceof KeyTaken ? { [model.keyField]: [texts.keyTaken] } : model.source.errorsOf(failure);
    return withVisibleErrors(errors, hidesKey ? model.keyField : undefined);
  }

  return {
    form,
    draw(save, more = {}) {
      async function onSubmit(record: unknown): Promise<void> {
        const sent = form.values();
        const done = await save(record as Row).catch((failure) => form.setErrors(toErrors(failure)));
        if (!done) return;
        // What was typed during the save is still unsaved, so leaving asks about it.
        saved.set(sent);
        done();
      }
      const messages = { ...texts.form, ...(more.submit && { submit: more.submit }) };
      const ref = (node: HTMLElement): void => {
        element = node;
        node.addEventListener('submit', waitForPickers, { capture: true });
      };
      return (
        <div class="hv-editor" ref={ref}>
          <SchemaForm
            form={form}
            onSubmit={onSubmit}
            widgets={widgets}
            layout={model.options.layout as never}
            steps={model.options.steps as never}
            messages={messages}
          >
            {more.children}
          </SchemaForm>
        </div>
      );
    },
  };
}

/** Holds a submit back until what is typed in the form's pickers has become their choices. */
function waitForPickers(event: SubmitEvent): void {
  const form = event.target as HTMLFormElement;
  const settling = settlePickers(form);
  if (!settling) return;
  event.preventDefault();
  event.stopPropagation();
  // In a task of its own, since a form ignores a request that comes while its submit event is being fired.
  void settling.then((box) => setTimeout(() => (box ? box.focus() : form.isConnected && form.requestSubmit())));
}

/** An error on a field that is not drawn could never be mended, so it becomes one about the whole form. */
export function withVisibleErrors(errors: FieldErrors, hidden: string | undefined): FieldErrors {
  if (hidden === undefined || !errors[hidden]) return errors;
  const { [hidden]: own = [], ...rest } = errors;
  return { ...rest, '': [...(rest[''] ?? []), ...own] };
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

import { createFormFromSchema, type DraftOptions, type FormFromSchema, SchemaForm } from '../../forms/zod/index';
import { useBlocker } from '../../router/index';
import { batch, deepEqual, type FieldErrors, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { isAmong, withoutFields } from '../data/fields';
import { KeyTaken } from '../data/source';
import { differences, type Row, type Schema } from '../schema';
import { useScene } from '../shell/scene';
import { planFields } from './overrides';
import { settlePickers } from './picker';

export interface EditorOptions {
  initial: Row;
  hidesKey: boolean;
  draft?: string | DraftOptions;
}

/** A collection's form, with its pickers, its guard against leaving and its server's errors. */
export interface Editor {
  form: FormFromSchema<Schema>;
  /** The record that it started from, with the edits of the last submit. */
  record(): Row;
  /** Makes a saved record the form's baseline, and keeps what was typed since `sent`. */
  rebase(sent: Row, saved: Row): void;
  showErrors(errors: FieldErrors): void;
  /** `save` gives a function if it has stored the record. The guard lets that one leave the screen. */
  draw(save: (record: Row) => Promise<(() => void) | undefined>, more?: { submit?: string; children?: View }): View;
}

export function createEditor(model: Model, { initial, hidesKey, draft }: EditorOptions): Editor {
  const { texts, locale, confirm, keyboard } = useScene();
  const hidden = model.source.hidden();
  const undrawn = [...(hidesKey ? [model.keyField] : []), ...model.generated, ...hidden];
  const { overrides, widgets } = planFields(model, undrawn);
  const toStored = (output: unknown): Row => withoutFields(model.withGiven(output as Row, initial), hidden);
  const form = createFormFromSchema(model.inputSchema(), {
    initial: model.withStandIns(initial),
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
    return withVisibleErrors(errors, undrawn);
  }

  return {
    form,
    record: () => toStored(form.record()),
    rebase: (sent, stored) =>
      batch(() => {
        if (differences(sent, form.values() as Row).length === 0) form.reset();
        form.load(model.withStandIns(stored) as never);
      }),
    showErrors: (errors) => form.setErrors(withVisibleErrors(errors, undrawn)),
    draw(save, more = {}) {
      async function onSubmit(record: unknown): Promise<void> {
        const sent = form.values();
        const done = await save(toStored(record)).catch((failure) => form.setErrors(toErrors(failure)));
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
function withVisibleErrors(errors: FieldErrors, undrawn: string[]): FieldErrors {
  const visible = new Map<string, string[]>();
  for (const [path, messages] of Object.entries(errors)) {
    const place = isAmong(path.replace(/\.\d+(?=\.|$)/g, ''), undrawn) ? '' : path;
    visible.set(place, [...(visible.get(place) ?? []), ...messages]);
  }
  return Object.fromEntries(visible);
}

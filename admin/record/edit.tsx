import { type Component, Show, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { finishDeletions, type SaveOutcome, saveChanges } from '../data/write';
import { editedKeys, pick, type Row, valueAt, withValue } from '../schema';
import { Dialog } from '../shell/dialog';
import { Heading, To } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene } from '../shell/scene';
import { Choices } from './choices';
import { createEditor } from './editor';
import { BackToList, type RecordProps, WithRecord } from './frame';

export interface RecordEditProps extends RecordProps {
  /** Called in place of going back to the record. */
  onSaved?(record: Row): void;
}

type Clash = Exclude<SaveOutcome, { kind: 'saved' }> & { edited: Row; answer(record?: Row): void };

/**
 * The form for a record. A save sends only what was changed, and stops at a field that someone else has changed too.
 * @example <RecordEdit collection={airports} id="00M" />
 */
export const RecordEdit: Component<RecordEditProps> = /* @__PURE__ */ asPart((props) => () => (
  <WithRecord collection={props.collection} id={props.id} once>
    {(record) => <Edit model={props.collection as Model} start={record()} onSaved={props.onSaved} />}
  </WithRecord>
));

function Edit({ model, start, onSaved }: { model: Model; start: Row; onSaved?(record: Row): void }): View {
  const { texts, navigation, notices } = useScene();
  const place = { screen: 'show', collection: model, key: model.keyOf(start) } as const;
  const { form, draw, record, rebase } = createEditor(model, { initial: start, hidesKey: true });
  const clash = signal<Clash>();
  /** The record that the form's edits are edits of. Fresh data must not move it, or a clash would pass unseen. */
  let base = start;

  async function save(): Promise<(() => void) | undefined> {
    const sent = form.values();
    let [from, edited] = [base, form.dirty() ? record() : base];
    for (;;) {
      const outcome = await saveChanges(model, from, edited);
      if (outcome.kind === 'saved') break;
      const chosen = await new Promise<Row | undefined>((answer) => clash.set({ ...outcome, edited, answer }));
      clash.set(undefined);
      if (!chosen) return;
      if (outcome.kind === 'deleted') {
        await finishDeletions(model);
        await model.source.create(edited);
        break;
      }
      [from, edited] = [outcome.current, { ...outcome.current, ...pick(chosen, editedKeys(from, edited)) }];
    }
    void model.source.refresh();
    return () => {
      base = edited;
      rebase(sent as Row, edited);
      notices.show({ text: texts.saved });
      if (onSaved) onSaved(edited);
      else navigation?.go(place, { replace: true });
    };
  }

  const cancel = (
    <To place={place} class="hv-button">
      {texts.cancel}
    </To>
  );
  return (
    <div class="hv-narrow">
      <Heading title={texts.editTitle(model.titleOf(start, texts))} above={<BackToList model={model} />} />
      <div class="hv-card">{draw(save, { children: cancel })}</div>
      <Show when={clash}>{(shown) => <ClashDialog model={model} clash={shown} />}</Show>
    </div>
  );
}

function ClashDialog({ model, clash }: { model: Model; clash: Clash }): View {
  const { texts } = useScene();
  const back = (
    <button type="button" onClick={() => clash.answer()}>
      {texts.stay}
    </button>
  );
  return (
    <Dialog title={clash.kind === 'stale' ? texts.staleTitle : texts.goneTitle} onClose={() => clash.answer()}>
      {clash.kind === 'stale' ? (
        <>
          <p>{texts.stale}</p>
          <Choices
            model={model}
            options={clash.fields.map((field) => {
              const path = field.split('.');
              return { path, mine: valueAt(clash.edited, path), theirs: valueAt(clash.current, path) };
            })}
            records={[clash.edited, clash.current]}
            onSettle={(yielded) =>
              clash.answer(yielded.reduce((record, { path, theirs }) => withValue(record, path, theirs), clash.edited))
            }
          >
            {back}
          </Choices>
        </>
      ) : (
        <div class="hv-actions">
          <button type="button" class="hv-primary" onClick={() => clash.answer(clash.edited)}>
            {texts.recreate}
          </button>
          {back}
        </div>
      )}
    </Dialog>
  );
}

import type { DraftOptions } from '../../forms/zod/index';
import { type Component, type Live, match, onCleanup, Show, signal, toValue, type View } from '../../runtime/index';
import type { Collection, Model } from '../data/collection';
import { startCreation } from '../data/creation';
import { finishDeletions } from '../data/write';
import type { Row } from '../schema';
import { Heading, To } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene } from '../shell/scene';
import { copyEdits, noteControls } from './carry-over';
import { createEditor, type Editor } from './editor';
import { BackToList } from './frame';

export interface RecordCreateProps {
  collection: Collection;
  /** Starting values. A function is called for each new record. */
  initial?: Live<Row>;
  /** Keeps what is typed until it is saved, as `createFormFromSchema` does, in place of asking before leaving. */
  draft?: string | DraftOptions;
  title?: string;
  /** Called in place of going to the new record. The form starts anew. */
  onSaved?(record: Row): void;
}

/**
 * The form for a new record.
 * @example <RecordCreate collection={inspections} draft="inspection" />
 */
export const RecordCreate: Component<RecordCreateProps> = /* @__PURE__ */ asPart((props) => {
  const model = props.collection as Model;
  const { texts, navigation, notices } = useScene();
  const round = signal(0);
  let root: HTMLElement | undefined;
  if (model.relations) model.source.askHidden?.();

  function Round(): View {
    const madeKey = model.isKeyMade ? model.makeKey() : undefined;
    const initial = { ...(model.isKeyMade && { [model.keyField]: madeKey }), ...toValue(props.initial) };
    const create = startCreation(model, madeKey, texts.changedMeanwhile);
    let last: Editor['form'] | undefined;
    // What is hidden may become known only after the form is drawn. It is then drawn anew, with what was typed.
    return match(model.source.hidden, (hidden) => {
      // By the time that the next form is drawn, these controls are gone.
      onCleanup(() => root && model.source.hidden() !== hidden && queueMicrotask(noteControls(root)));
      const editor = createEditor(model, { initial, hidesKey: model.isKeyMade, draft: props.draft });
      if (last) copyEdits(last, editor.form);
      last = editor.form;
      return <NewRecord editor={editor} create={create} />;
    });
  }

  function NewRecord({ editor: { form, draw }, create }: { editor: Editor; create(record: Row): Promise<Row> }): View {
    async function save(record: Row): Promise<() => void> {
      await finishDeletions(model);
      const saved = await create(model.toNew(record));
      void model.source.refresh();
      return () => {
        form.reset();
        notices.show({ text: texts.saved });
        if (props.onSaved || !navigation) round.update((count) => count + 1);
        if (props.onSaved) props.onSaved(saved);
        else navigation?.go({ screen: 'show', collection: model, key: model.keyOf(saved) }, { replace: true });
      };
    }

    const startOver = (): void => {
      form.reset();
      round.update((count) => count + 1);
    };
    return (
      // The form starts anew after a save, so nothing may be typed into it meanwhile.
      <div class="hv-card" onBeforeInput={(event) => form.submitting() && event.preventDefault()}>
        <Show when={form.restored}>
          <div class="hv-banner" role="status">
            <p>{texts.draftRestored}</p>
            <button type="button" onClick={startOver}>
              {texts.discard}
            </button>
          </div>
        </Show>
        {draw(save, {
          children: !props.onSaved && (
            <To place={{ screen: 'list', collection: model }} class="hv-button">
              {texts.cancel}
            </To>
          ),
        })}
      </div>
    );
  }

  return (
    <div class="hv-narrow" ref={(node) => (root = node)}>
      <Heading
        title={() => props.title ?? texts.createTitle(model.label)}
        above={!props.onSaved && <BackToList model={model} />}
      />
      {match(round, () => (
        <Round />
      ))}
    </div>
  );
});

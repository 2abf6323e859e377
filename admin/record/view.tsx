import { type Component, effect, For, Show, untrack, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Key, Row } from '../schema';
import { ActionButtons } from '../shell/actions';
import { Heading, To } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene, useShortcut } from '../shell/scene';
import { FieldValue } from '../shell/value';
import { Status } from '../sync/status';
import { BackToList, type RecordProps, WithRecord } from './frame';

/**
 * One record's fields, with its actions.
 * @example <RecordView collection={airports} id="00M" />
 */
export const RecordView: Component<RecordProps> = /* @__PURE__ */ asPart((props) => () => (
  <WithRecord collection={props.collection} id={props.id}>
    {(record) => <Details model={props.collection as Model} record={record} id={props.id} />}
  </WithRecord>
));

function Details({ model, record, id }: { model: Model; record: () => Row; id: Key }): View {
  const { texts, navigation } = useScene();
  const key = model.keyOf(record());
  const edit = { screen: 'edit', collection: model, key } as const;
  effect(() => {
    const now = model.keyOf(record());
    if (model.isProvisional(id) && !model.isProvisional(now))
      untrack(() => navigation?.correct?.({ screen: 'show', collection: model, key: now }));
  });
  if (navigation && model.can('edit')) useShortcut('e', texts.edit, () => navigation.go(edit));
  return (
    <div class="hv-narrow">
      <Heading title={() => model.titleOf(record(), texts)} above={<BackToList model={model} />}>
        <Status model={model} id={key} />
        <ActionButtons
          model={model}
          records={() => [record()]}
          onDone={({ id }) =>
            id === 'delete' && navigation?.go({ screen: 'list', collection: model }, { replace: true })
          }
        />
        <Show when={() => model.can('edit')}>
          <To place={edit} class="hv-button hv-primary">
            {texts.edit}
          </To>
        </Show>
      </Heading>
      <dl class="hv-card hv-facts">
        <For each={() => model.facts().filter((info) => model.fieldIn(record(), info))}>
          {(info) => [
            <dt>{info.label}</dt>,
            <dd>
              <FieldValue model={model} record={record} info={info} />
            </dd>,
          ]}
        </For>
      </dl>
      {() => model.options.below?.(record())}
    </div>
  );
}

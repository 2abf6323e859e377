import { type Component, computed, Show, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Row } from '../schema';
import { ActionButtons } from '../shell/actions';
import { Heading, To } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene, useShortcut } from '../shell/scene';
import { Value } from '../shell/value';
import { Status } from '../sync/status';
import { BackToList, type RecordProps, WithRecord } from './frame';

/**
 * One record's fields, with its actions.
 * @example <RecordView collection={airports} id="00M" />
 */
export const RecordView: Component<RecordProps> = /* @__PURE__ */ asPart((props) => () => (
  <WithRecord collection={props.collection} id={props.id}>
    {(record) => <Details model={props.collection as Model} record={record} />}
  </WithRecord>
));

function Details({ model, record }: { model: Model; record: () => Row }): View {
  const { texts, navigation } = useScene();
  const key = model.keyOf(record());
  const edit = { screen: 'edit', collection: model, key } as const;
  if (navigation && model.can('edit')) useShortcut('e', texts.edit, () => navigation.go(edit));
  const fields = model.fields.filter(
    (info) => info.widget !== 'password' && !(model.isKeyMade && info.key === model.keyField),
  );
  return (
    <div class="hv-narrow">
      <Heading title={() => model.titleOf(record())} above={<BackToList model={model} />}>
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
        {fields.map((info) => {
          const value = computed(() => record()[info.key]);
          return [
            <dt>{info.label}</dt>,
            <dd>
              {() => (
                <Value value={model.shown(info.key, value())} info={info} reference={model.referenceOf(info.key)} />
              )}
            </dd>,
          ];
        })}
      </dl>
    </div>
  );
}

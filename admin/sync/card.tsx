import type { Listed } from '../../offline/index';
import type { View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { describePlace, ValueAt } from '../record/place';
import { differences, type Row } from '../schema';
import { useScene } from '../shell/scene';
import { FieldValue } from '../shell/value';

export interface CardProps {
  model: Model;
  /** Called before the card goes, so that the focus can be put elsewhere. */
  onSettle(): void;
}

export function Card(props: { model: Model; record: Row | undefined; id: string; children: View }): View {
  const title = props.record ? props.model.titleOf(props.record, useScene().texts) : props.id;
  return (
    <article class="hv-card hv-problem" aria-label={title}>
      <h3>
        {title} <small>{props.model.label}</small>
      </h3>
      {props.children}
    </article>
  );
}

export function Facts({ model, record, keys }: { model: Model; record: Row; keys: string[] }): View {
  const fields = model.facts().filter(({ key }) => keys.includes(key));
  return (
    <dl class="hv-facts">
      {fields.map((info) => [
        <dt>{info.label}</dt>,
        <dd>
          <FieldValue model={model} record={() => record} info={info} />
        </dd>,
      ])}
    </dl>
  );
}

/** The record that an entry of a store's list starts from. */
export function startOf(model: Model, { key, edits }: Listed<Row>): Row | undefined {
  return edits.find((edit) => edit.collection === model.store?.name && edit.key === key)?.before as Row | undefined;
}

/** The other records of this collection that a transaction changes. Each other collection has a card of its own. */
export function OtherRecords({ model, entry }: { model: Model; entry: Listed<Row> }): View {
  const { texts } = useScene();
  const others = new Map<string, { before?: Row; after?: Row }>();
  for (const { collection, key, before, after } of entry.edits) {
    if (collection === model.store?.name && key !== entry.key)
      others.set(key, { before: before as Row | undefined, ...others.get(key), after: after as Row | undefined });
  }
  return Array.from(others, ([key, { before, after }]) => {
    const record = after ?? before;
    return [
      <h4>{record ? model.titleOf(record, texts) : key}</h4>,
      after ? <Facts model={model} record={after} keys={differences(before ?? {}, after)} /> : <p>{texts.deletion}</p>,
    ];
  });
}

/** What an edit sets, and what it takes out. */
export function Changes({ model, entry }: { model: Model; entry: Listed<Row> }): View {
  const { texts } = useScene();
  const { record, changes } = entry;
  if (!record) return <p>{texts.deletion}</p>;
  const shown = changes.filter(({ field }) => !(model.isKeyMade && field === model.keyField));
  return (
    <dl class="hv-facts">
      {shown.map(({ path, from, to }) => {
        const place = describePlace(model, path, [record, startOf(model, entry)], texts);
        const value = <ValueAt place={place} value={to === undefined ? from : to} />;
        return [<dt>{place.label}</dt>, <dd>{to === undefined ? <del>{value}</del> : value}</dd>];
      })}
    </dl>
  );
}

import { computed, Show, untrack, type View } from '../../runtime/index';
import type { Collection, Model } from '../data/collection';
import type { Key, Row } from '../schema';
import { Heading, LoadFailure, To } from '../shell/parts';
import { useScene } from '../shell/scene';

export interface RecordProps {
  collection: Collection;
  /** The record's key. */
  id: Key;
}

export function BackToList({ model }: { model: Model }): View {
  return (
    <To place={{ screen: 'list', collection: model }} class="hv-crumb">
      {model.label}
    </To>
  );
}

interface WithRecordProps extends RecordProps {
  /** Waits for a fresh read, and then keeps the children whatever becomes of the record. */
  once?: boolean;
  children(record: () => Row): View;
}

/** Shows that a record is loading, has failed to or is missing, and otherwise its children. */
export function WithRecord(props: WithRecordProps): View {
  const { texts } = useScene();
  const model = props.collection as Model;
  const key = props.id;
  const reading = model.source.watchRecord(key);
  let last: Row | undefined;
  const record = computed(() => {
    const now = model.leaving().has(String(key)) ? undefined : reading.value();
    last = props.once ? (last ?? (reading.loading() ? undefined : (now ?? undefined))) : (now ?? undefined);
    return last;
  });
  const waiting = (
    <>
      <Heading
        title={() => (reading.loading() ? texts.loading : model.isProvisional(key) ? model.label : String(key))}
        above={<BackToList model={model} />}
      />
      <Show when={() => !reading.loading() && !reading.error()}>
        <p class="hv-card hv-empty">{texts.notFound}</p>
      </Show>
    </>
  );
  return (
    <>
      <Show when={record} fallback={waiting}>
        {() => untrack(() => props.children(record as () => Row))}
      </Show>
      <Show when={() => !props.once || !record()}>
        <LoadFailure reading={reading} />
      </Show>
    </>
  );
}

// The cards of the edits that are on their way, and of those that were given up.
import type { Discarded, OfflineStore, Queued } from '../../offline/index';
import type { View } from '../../runtime/index';
import type { Row } from '../schema';
import { TaskButton } from '../shell/actions';
import { useScene } from '../shell/scene';
import { Card, type CardProps, Changes, OtherRecords, startOf } from './card';

export function formatTime(time: Date, locale: string | undefined): string {
  return time.toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' });
}

export function QueuedCard({ model, entry, onSettle }: CardProps & { entry: Queued<Row> }): View {
  const { texts, confirm } = useScene();
  const store = model.store as OfflineStore<Row>;

  async function cancel(): Promise<void> {
    const { mayHaveArrived } = store.queued().find(({ id }) => id === entry.id) ?? entry;
    const question = { title: texts.discardTitle, text: texts.mayHaveArrived, yes: texts.discard, no: texts.cancel };
    if (mayHaveArrived && !(await confirm(question))) return;
    onSettle();
    await store.cancel(entry);
  }

  return (
    <Card model={model} record={entry.record ?? startOf(model, entry)} id={entry.key}>
      {entry.waits && <p class="hv-muted">{entry.waits.message}</p>}
      <Changes model={model} entry={entry} />
      <OtherRecords model={model} entry={entry} />
      <div class="hv-actions">
        <TaskButton run={cancel}>{texts.cancelEdit}</TaskButton>
      </div>
    </Card>
  );
}

export function DiscardedCard({ model, entry, onSettle }: CardProps & { entry: Discarded<Row> }): View {
  const { texts, locale } = useScene();
  const store = model.store as OfflineStore<Row>;
  const isOffer = entry.reason === 'undone';
  const settle = (way: 'putBack' | 'discard') => (): Promise<void> => {
    onSettle();
    return store[way](entry);
  };
  return (
    <Card model={model} record={entry.record ?? startOf(model, entry)} id={entry.key}>
      {!isOffer && <p class="hv-muted">{`${texts.discardReasons[entry.reason]} · ${formatTime(entry.at, locale)}`}</p>}
      <Changes model={model} entry={entry} />
      <OtherRecords model={model} entry={entry} />
      <div class="hv-actions">
        <TaskButton class={isOffer ? 'hv-primary' : undefined} run={settle('putBack')}>
          {isOffer ? texts.sendAgain : texts.putBack}
        </TaskButton>
        {isOffer && (
          <TaskButton class="hv-danger" run={settle('discard')}>
            {texts.discard}
          </TaskButton>
        )}
      </div>
    </Card>
  );
}

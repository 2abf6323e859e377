import type { Conflict, OfflineStore, Rejected } from '../../offline/index';
import { onMount, Show, signal, type View } from '../../runtime/index';
import { Choices } from '../record/choices';
import { createEditor } from '../record/editor';
import { describePlace } from '../record/place';
import { differences, pick, type Row } from '../schema';
import { TaskButton } from '../shell/actions';
import { useScene } from '../shell/scene';
import { Card, type CardProps, Facts, OtherRecords, startOf } from './card';

export function ConflictCard({ model, conflict, onSettle }: CardProps & { conflict: Conflict<Row> }): View {
  const { texts } = useScene();
  const { key, base, local, remote, fields, disputes } = conflict;
  const resolve = (choice: 'local' | 'remote' | string[]): Promise<void> => {
    onSettle();
    return (model.store as OfflineStore<Row>).resolve(conflict, choice);
  };
  const survivor = (local ?? remote) as Row;
  return (
    <Card model={model} record={survivor ?? base} id={key}>
      {local && remote ? (
        <Choices
          model={model}
          options={disputes.map(({ path, local, remote }) => ({ path, mine: local, theirs: remote }))}
          records={[remote, local, base]}
          onSettle={(yielded) =>
            resolve(fields.filter((field) => !yielded.some(({ path }) => path.join('.') === field)))
          }
        />
      ) : (
        <>
          <p>{local ? texts.deletedThere : texts.deletedHere}</p>
          {survivor && <Facts model={model} record={survivor} keys={differences(base ?? {}, survivor)} />}
          <div class="hv-actions">
            <TaskButton class="hv-primary" run={() => resolve(local ? 'local' : 'remote')}>
              {texts.keepRecord}
            </TaskButton>
            <TaskButton class="hv-danger" run={() => resolve(local ? 'remote' : 'local')}>
              {texts.deleteRecord}
            </TaskButton>
          </div>
        </>
      )}
    </Card>
  );
}

export function RejectedCard({ model, entry, onSettle }: CardProps & { entry: Rejected<Row> }): View {
  const { texts, confirm } = useScene();
  const store = model.store as OfflineStore<Row>;
  const { record } = entry;
  const before = startOf(model, entry);
  // Sent again as it is, it could only meet the same conflict.
  const overwrite = entry.code === 'sync/conflict';
  const isMending = signal(false);

  async function discard(): Promise<void> {
    if (
      !(await confirm({ title: texts.discardTitle, text: texts.discardWarning, yes: texts.discard, no: texts.cancel }))
    )
      return;
    onSettle();
    await store.discard(entry);
  }

  function Mend({ start }: { start: Row }): View {
    // A record that never came to exist may be given another key.
    const hidesKey = model.isKeyMade || before !== undefined;
    const { form, draw, showErrors } = createEditor(model, { initial: start, hidesKey });
    onMount(() => {
      form.markTouched();
      showErrors(entry.errors);
    });
    async function save(mended: Row): Promise<() => void> {
      const keys = differences(start, mended).filter((key) => model.fields().some((info) => info.key === key));
      await store.retry(entry, pick(mended, keys));
      return onSettle;
    }
    const cancel = (
      <button
        type="button"
        onClick={() => {
          onSettle();
          isMending.set(false);
        }}
      >
        {texts.cancel}
      </button>
    );
    const focus = (node: HTMLElement): void =>
      (
        node.querySelector<HTMLElement>('[aria-invalid=true]') ??
        node.querySelector<HTMLElement>('input, select, textarea')
      )?.focus();
    return (
      <div ref={(node) => onMount(() => focus(node))}>{draw(save, { submit: texts.sendAgain, children: cancel })}</div>
    );
  }

  const errors = Object.entries(entry.errors).flatMap(([path, messages]) => {
    const { label } = describePlace(model, path.split('.'), [record], texts, true);
    return messages.flatMap((message) =>
      entry.reason.includes(message) ? [] : path ? `${label}: ${message}` : message,
    );
  });
  const summary = (
    <>
      {errors.map((error) => (
        <p class="hv-error">{error}</p>
      ))}
      {record ? (
        <Facts model={model} record={record} keys={differences(before ?? {}, record)} />
      ) : (
        <p>{texts.deletionRejected}</p>
      )}
      <OtherRecords model={model} entry={entry} />
      <div class="hv-actions">
        {record && (
          <button type="button" class="hv-primary" onClick={() => isMending.set(true)}>
            {texts.mend}
          </button>
        )}
        <TaskButton
          run={() => {
            onSettle();
            return store.retry(entry, undefined, { overwrite });
          }}
        >
          {overwrite ? texts.sendOver : texts.sendAgain}
        </TaskButton>
        <TaskButton class="hv-danger" run={discard}>
          {texts.discard}
        </TaskButton>
      </div>
    </>
  );
  return (
    <Card model={model} record={record ?? before} id={entry.key}>
      <p class="hv-error">{entry.reason}</p>
      <Show when={isMending} fallback={summary}>
        <Mend start={record as Row} />
      </Show>
    </Card>
  );
}

import { For, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Action } from '../data/options';
import { removeUnchanged } from '../data/write';
import type { Row } from '../schema';
import { loadLater } from './later';
import type { Notice } from './notices';
import { describeFailure, download } from './parts';
import { type Scene, useScene } from './scene';

const DELETES_AT_ONCE = 6;

export async function exportRecords(model: Model, records: Row[], { locale }: Scene): Promise<void> {
  const { toCsv } = await loadLater();
  const text = toCsv(model, records, locale ?? navigator.language);
  download(new Blob([text], { type: 'text/csv' }), `${model.name}.csv`);
}

/** Hides the records at once, and deletes them only when the chance to undo has passed. */
function deleteWithUndo(model: Model, records: Row[], { notices, texts }: Scene): void {
  const keys = new Set(records.map((record) => String(model.keyOf(record))));
  let committing: Promise<void> | undefined;

  function finish(): Promise<void> | undefined {
    notices.close(notice);
    return committing;
  }

  function undo(): void {
    model.deletions.delete(finish);
    model.leaving.update((all) => new Set([...all].filter((key) => !keys.has(key))));
  }

  async function commit(): Promise<void> {
    const reasons: string[] = [];
    const remove = (record: Row): Promise<unknown> =>
      removeUnchanged(model, record).then(
        (isGone) => isGone || reasons.push(texts.changedMeanwhile),
        (failure) => reasons.push(describeFailure(failure)),
      );
    for (let start = 0; start < records.length; start += DELETES_AT_ONCE) {
      await Promise.all(records.slice(start, start + DELETES_AT_ONCE).map(remove));
    }
    await model.source.refresh();
    undo();
    if (reasons[0]) notices.show({ text: texts.notDeleted(reasons.length, reasons[0]), isError: true });
  }

  model.leaving.update((all) => new Set([...all, ...keys]));
  const notice: Notice = {
    text: texts.deleted(records.length, model.titleOf(records[0] as Row)),
    undoable: {
      undo,
      commit() {
        committing = commit();
      },
    },
  };
  model.deletions.add(finish);
  notices.show(notice);
}

/** A button that runs one thing at a time, and shows what that throws. */
export function TaskButton(props: { class?: string | false; run(): unknown; children: View }): View {
  const { notices } = useScene();
  const isBusy = signal(false);
  async function run(): Promise<void> {
    if (isBusy()) return;
    isBusy.set(true);
    try {
      await props.run();
    } catch (failure) {
      notices.show({ text: describeFailure(failure), isError: true });
    }
    isBusy.set(false);
  }
  return (
    <button type="button" class={props.class} aria-disabled={isBusy} onClick={run}>
      {props.children}
    </button>
  );
}

export function actionsOf(model: Model, scene: Scene): Action<Row>[] {
  const builtIn: (Action<Row> & { id: 'export' | 'delete' })[] = [
    { id: 'export', label: scene.texts.export, run: (records) => exportRecords(model, records, scene) },
    { id: 'delete', label: scene.texts.delete, danger: true, run: (records) => deleteWithUndo(model, records, scene) },
  ];
  const allowed = builtIn.filter(({ id }) => model.can(id));
  return model.options.actions?.(allowed) ?? allowed;
}

export function ActionButtons(props: { model: Model; records(): Row[]; onDone(action: Action<Row>): void }): View {
  const scene = useScene();
  async function run(action: Action<Row>): Promise<void> {
    const { model, records, onDone } = props;
    try {
      await action.run(records());
      onDone(action);
    } finally {
      if (action.id !== 'export' && action.id !== 'delete') void model.source.refresh();
    }
  }
  return (
    <For each={() => actionsOf(props.model, scene)}>
      {(action) => (
        <TaskButton class={action.danger === true && 'hv-danger'} run={() => run(action)}>
          {action.label}
        </TaskButton>
      )}
    </For>
  );
}

import { For, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Action } from '../data/options';
import type { Row } from '../schema';
import { deleteRecords } from './deletion';
import { loadLater } from './later';
import { describeFailure, download } from './parts';
import { type Scene, useScene } from './scene';

export async function exportRecords(model: Model, records: Row[], { locale }: Scene): Promise<void> {
  const { toCsv } = await loadLater();
  const text = toCsv(model, records, locale ?? navigator.language);
  download(new Blob([text], { type: 'text/csv' }), `${model.name}.csv`);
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
    { id: 'delete', label: scene.texts.delete, danger: true, run: (records) => deleteRecords(model, records, scene) },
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

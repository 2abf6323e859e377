import { computed, For, map, Show, signal, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { ListColumn as Column } from '../data/columns';
import { isBlank, type Row } from '../schema';
import { To } from '../shell/parts';
import { useScene, useShortcut } from '../shell/scene';
import { FieldValue } from '../shell/value';
import { Status } from '../sync/status';
import type { Selection } from './selection';
import type { ListState } from './state';

interface TableProps {
  model: Model;
  state: ListState;
  rows(): Row[];
  /** Absent where there is nothing to do with one. */
  selection: Selection | undefined;
  isBusy(): boolean;
}

const SORTABLE = /^(string|number|boolean|date|enum)$/;

export function Table({ model, state, rows, selection, isBusy }: TableProps): View {
  const { texts } = useScene();
  const isNumeric = ({ info, key }: Column): boolean => info?.type === 'number' && !model.referenceOf(key);
  const selected = (): number => rows().filter((record) => selection?.has(record)).length;
  /** The column whose cells lead to their records: the one that names them, or else the first. */
  const lead = computed(
    () => state.columns().find(({ key }) => key === (model.options.title ?? 'name')) ?? state.columns()[0],
  );
  const body = signal<HTMLTableSectionElement>();

  function moveFocus(step: number): void {
    const all = [...(body()?.rows ?? [])];
    const row =
      all[all.findIndex((each) => each.contains(document.activeElement)) + step] ?? (step > 0 ? undefined : all[0]);
    (row?.querySelector<HTMLElement>('.hv-lead :is(a, button)') ?? row?.querySelector('input'))?.focus();
  }
  useShortcut('k', texts.previousRow, () => moveFocus(-1));
  useShortcut('j', texts.nextRow, () => moveFocus(1));
  if (selection)
    useShortcut('x', texts.selectRow, () => body()?.querySelector<HTMLElement>('tr:focus-within input')?.click());

  function header(column: Column): View {
    const { key, label, info } = column;
    const direction = (): string | undefined =>
      ({ [key]: 'ascending', [`-${key}`]: 'descending' })[state.get('sort') as string];
    const sort = (): void => state.set({ sort: direction() === 'ascending' ? `-${key}` : key });
    return (
      <th scope="col" class={{ 'hv-number': isNumeric(column) }} aria-sort={direction}>
        {SORTABLE.test(info?.type ?? '') && model.toOrder(key).length > 0 ? (
          <button type="button" onClick={sort}>
            {label}
          </button>
        ) : (
          <span>{label}</span>
        )}
      </th>
    );
  }

  function cell(record: () => Row, column: Column): View {
    const { key, label, info, show } = column;
    const isEmpty = computed(() => !show && isBlank(key.includes('.') ? model.read(record(), key) : record()[key]));
    const content = (): View =>
      show ? show(record()) : info && <FieldValue model={model} record={record} info={info} brief />;
    const link = (
      <To place={{ screen: 'show', collection: model, key: model.keyOf(record()) }}>
        {() => (isEmpty() && !model.generated.includes(key) ? model.titleOf(record(), texts) : content())}
      </To>
    );
    return (
      <td data-label={label} class={{ 'hv-number': isNumeric(column), 'hv-lead': () => lead() === column }}>
        <Show when={() => lead() === column} fallback={content}>
          {link}
        </Show>
      </td>
    );
  }

  return (
    <table class="hv-table" aria-label={model.label} aria-busy={isBusy}>
      <thead>
        <tr>
          {selection && (
            <th scope="col" class="hv-select">
              <input
                type="checkbox"
                aria-label={texts.selectPage}
                checked={() => selected() > 0 && selected() === rows().length}
                indeterminate={() => selected() > 0 && selected() < rows().length}
                onChange={(event) => selection.set(rows(), event.currentTarget.checked)}
              />
            </th>
          )}
          <For each={state.columns}>{header}</For>
          {model.store && (
            <th scope="col">
              <span>{texts.status}</span>
            </th>
          )}
        </tr>
      </thead>
      <tbody ref={body.set}>
        {map(rows, model.keyField, (record) => (
          <tr class={{ 'hv-selected': () => selection?.has(record()) }}>
            {selection && (
              <td class="hv-select">
                <input
                  type="checkbox"
                  aria-label={() => texts.select(model.titleOf(record(), texts))}
                  checked={() => selection.has(record())}
                  onChange={(event) => selection.set([record()], event.currentTarget.checked)}
                />
              </td>
            )}
            <For each={state.columns}>{(column) => cell(record, column)}</For>
            {model.store && (
              <td data-label={texts.status}>
                <Status model={model} id={model.keyOf(record())} />
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

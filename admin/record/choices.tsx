import type { View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { type Row, valueAt } from '../schema';
import { TaskButton } from '../shell/actions';
import { createElementId } from '../shell/dialog';
import { useScene } from '../shell/scene';
import { Value } from '../shell/value';

export interface ChoicesProps {
  model: Model;
  /** The fields in dispute, with dots between nested ones. */
  paths: string[];
  mine: Row;
  theirs: Row;
  /** Gets `mine`, with their value in each field for which that was chosen. */
  onSettle(merged: Row, yielded: string[]): unknown;
  children?: View;
}

/** Two versions of each disputed field, side by side, to choose between. */
export function Choices({ model, paths, mine, theirs, onSettle, children }: ChoicesProps): View {
  const { texts } = useScene();
  const yielded = new Set<string>();
  const settle = (): unknown =>
    onSettle(
      [...yielded].reduce((record, path) => withValue(record, path.split('.'), valueAt(theirs, path.split('.'))), mine),
      [...yielded],
    );

  const position = (path: string): number => model.fields.findIndex(({ key }) => key === path.split('.')[0]);

  function choice(path: string): View {
    const name = createElementId();
    const infos = describePath(model, path);
    const info = infos.at(-1) ?? { key: path, type: 'other', required: false, label: path };
    const side = (label: string, record: Row, isTheirs: boolean): View => (
      <label>
        <input
          type="radio"
          name={name}
          checked={!isTheirs}
          onChange={() => yielded[isTheirs ? 'add' : 'delete'](path)}
        />
        <b>{label}</b>
        <div>
          {info.widget === 'password' ? (
            '••••••'
          ) : (
            <Value value={valueAt(record, path.split('.'))} info={info} reference={model.referenceOf(path)} />
          )}
        </div>
      </label>
    );
    return (
      <fieldset class="hv-choice">
        <legend>{infos.map(({ label }) => label).join(': ') || path}</legend>
        {side(texts.mine, mine, false)}
        {side(texts.theirs, theirs, true)}
      </fieldset>
    );
  }

  return (
    <>
      {paths.toSorted((a, b) => position(a) - position(b)).map(choice)}
      <div class="hv-actions">
        <TaskButton class="hv-primary" run={settle}>
          {texts.settle}
        </TaskButton>
        {children}
      </div>
    </>
  );
}

function describePath(model: Model, path: string): Model['fields'] {
  let fields = model.fields;
  return path.split('.').flatMap((key) => {
    const info = fields.find((each) => each.key === key);
    fields = [...(info?.children ?? []), ...(info?.branches?.flatMap(({ children }) => children) ?? [])];
    return info ?? [];
  });
}

function withValue(record: Row | undefined, [key = '', ...rest]: string[], value: unknown): Row {
  return { ...record, [key]: rest.length > 0 ? withValue(record?.[key] as Row | undefined, rest, value) : value };
}

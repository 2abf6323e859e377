import type { View } from '../../runtime/index';
import type { Model } from '../data/collection';
import type { Row } from '../schema';
import { TaskButton } from '../shell/actions';
import { createElementId } from '../shell/dialog';
import { useScene } from '../shell/scene';
import { describePlace, ValueAt } from './place';

/** A field or an item that two people changed. */
export interface Option {
  path: string[];
  mine: unknown;
  theirs: unknown;
}

export interface ChoicesProps {
  model: Model;
  options: Option[];
  /** Records in which a list's item can be found, to name it. */
  records: (Row | undefined)[];
  /** Gets the options for which their value was chosen. */
  onSettle(yielded: Option[]): unknown;
  children?: View;
}

/** Two versions of each disputed field, side by side, to choose between. */
export function Choices({ model, options, records, onSettle, children }: ChoicesProps): View {
  const { texts } = useScene();
  const yielded = new Set<Option>();
  const position = ({ path }: Option): number => model.fields().findIndex(({ key }) => key === path[0]);

  function choice(option: Option): View {
    const name = createElementId();
    const place = describePlace(model, option.path, records, texts);
    const side = (label: string, value: unknown, isTheirs: boolean): View => (
      <label>
        <input
          type="radio"
          name={name}
          checked={!isTheirs}
          onChange={() => yielded[isTheirs ? 'add' : 'delete'](option)}
        />
        <b>{label}</b>
        <div>
          <ValueAt place={place} value={value} />
        </div>
      </label>
    );
    return (
      <fieldset class="hv-choice">
        <legend>{place.label}</legend>
        {side(texts.mine, option.mine, false)}
        {side(texts.theirs, option.theirs, true)}
      </fieldset>
    );
  }

  return (
    <>
      {options.toSorted((a, b) => position(a) - position(b)).map(choice)}
      <div class="hv-actions">
        <TaskButton class="hv-primary" run={() => onSettle([...yielded])}>
          {texts.settle}
        </TaskButton>
        {children}
      </div>
    </>
  );
}

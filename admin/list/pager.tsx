import { effect, For, type View } from '../../runtime/index';
import { useScene, useShortcut } from '../shell/scene';
import type { ListState } from './state';

const SIZES = [10, 25, 50, 100];

interface PagerProps {
  state: ListState;
  total(): number;
  isEstimate(): boolean;
  isBusy(): boolean;
}

export function Pager({ state, total, isEstimate, isBusy }: PagerProps): View {
  const { texts } = useScene();
  const [page, size] = [() => state.query().page, () => state.query().pageSize];
  const last = (): number => Math.max(1, Math.ceil(total() / size()));
  const canTurn = (step: number): boolean => page() + step >= 1 && page() + step <= last();
  const turn = (step: number): void => void (canTurn(step) && state.set({ page: page() + step }));
  effect(() => void (!isBusy() && page() > last() && state.set({ page: last() }, 'correct')));
  useShortcut('[', texts.previousPage, () => turn(-1));
  useShortcut(']', texts.nextPage, () => turn(1));
  // Marked and not disabled, since disabling a button would drop the focus.
  const button = (step: number, label: string): View => (
    <button type="button" aria-disabled={() => !canTurn(step)} onClick={() => turn(step)}>
      {label}
    </button>
  );
  return (
    <nav class="hv-pager" aria-label={texts.pages} hidden={() => total() === 0}>
      <p role="status">
        {() =>
          (isEstimate() ? texts.estimatedRange : texts.range)(
            Math.min(total(), (page() - 1) * size() + 1),
            Math.min(total(), page() * size()),
            total(),
          )
        }
      </p>
      <label>
        {texts.pageSize}
        <select value={size} onChange={(event) => state.set({ size: Number(event.currentTarget.value) })}>
          <For each={() => [...new Set([...SIZES, size()])].sort((a, b) => a - b)}>
            {(each) => <option>{each}</option>}
          </For>
        </select>
      </label>
      {button(-1, texts.previous)}
      {button(1, texts.next)}
    </nav>
  );
}

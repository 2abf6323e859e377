import type { Transfer } from '../../offline/index';
import { computed, For, Show, type View } from '../../runtime/index';
import type { Model } from '../data/collection';
import { useScene } from '../shell/scene';

interface Moving extends Transfer {
  model: Model;
}

/** The attachments that are going up or coming down, each with its progress. */
export function Transfers({ models }: { models: Model[] }): View {
  const { texts } = useScene();
  // A transfer is a new object at each step, so its row goes by name, and stays.
  const moving = computed(() => {
    const byName = new Map<string, Moving>();
    for (const model of models) {
      for (const transfer of model.store?.transfers() ?? []) {
        let id = JSON.stringify([transfer.direction, transfer.collection, transfer.key, transfer.name, transfer.size]);
        while (byName.has(id)) id += '+';
        byName.set(id, { ...transfer, model });
      }
    }
    return byName;
  });
  return (
    <Show when={() => moving().size > 0}>
      <h2>{texts.transfers}</h2>
      <ul class="hv-card hv-transfers">
        <For each={() => [...moving().keys()]}>
          {(id) => {
            const first = moving.peek().get(id) as Moving;
            return <TransferRow read={() => moving().get(id) ?? first} />;
          }}
        </For>
      </ul>
    </Show>
  );
}

function TransferRow({ read }: { read: () => Moving }): View {
  const { texts, locale } = useScene();
  const name = (): string => read().name || texts.unnamedFile;
  function title(): string {
    const { model, key } = read();
    const record = model.store?.get(key);
    return record ? model.titleOf(record, texts) : key;
  }
  function status(): string {
    const { direction, state, loaded, size, message } = read();
    const [unit, bytes] = size < 1e3 ? ['byte', 1] : size < 1e6 ? ['kilobyte', 1e3] : ['megabyte', 1e6];
    const format = (count: number): string =>
      (count / bytes).toLocaleString(locale, { style: 'unit', unit, maximumFractionDigits: 1 });
    const parts = [texts.transferStates[direction][state], texts.bytesOf(format(loaded), format(size)), message];
    return parts.filter(Boolean).join(' · ');
  }
  return (
    <li>
      <p>
        <b>{name}</b> <span class="hv-muted">{title}</span>
      </p>
      <progress aria-label={name} max={() => read().size} value={() => read().loaded} />
      <p class="hv-muted">{status}</p>
    </li>
  );
}

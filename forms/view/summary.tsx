import { computed, For, Show, type View } from '../../runtime/index';
import type { FormNode } from '../node-types';
import { focusInto, invalidIn, labelOf, type Scene } from './scene';

export interface SummaryProps {
  /** The parts whose errors are listed, with all that is in them. */
  nodes: () => FormNode[];
  /** Problems that belong to no field. */
  general: () => string[];
  scene: Scene;
  reveal(node: FormNode): void;
}

/** Lists what stopped a submit, with a link to each field. */
export function Summary({ nodes, general, scene, reveal }: SummaryProps): View {
  const invalid = computed(() => nodes().flatMap(invalidIn));
  const count = computed(() => invalid().length + general().length);
  const trail = (node: FormNode): string[] => {
    // A row's label names its list already.
    const above = node.parent?.createRow ? node.parent.parent : node.parent;
    return [...(above?.parent ? trail(above) : []), labelOf(node, scene.messages)];
  };
  const goTo = (node: FormNode) => (event: Event) => {
    event.preventDefault();
    reveal(node);
    // A part of what a widget draws has no element of its own.
    const elementOf = (part: FormNode): Element | null =>
      document.getElementById(scene.idOf(part)) ?? (part.parent ? elementOf(part.parent) : null);
    focusInto(elementOf(node));
  };
  return (
    <Show when={count}>
      <div class="hv-summary" tabIndex={-1}>
        {/* Only this line is announced, or the whole list would be read out again as each error is mended. */}
        <p role="alert">{() => scene.messages.summary(count())}</p>
        <ul>
          <For each={general}>{(message) => <li>{message}</li>}</For>
          <For each={invalid}>
            {(node) => (
              <li>
                <a href={`#${scene.idOf(node)}`} onClick={goTo(node)}>
                  {() => `${trail(node).join(', ')}: ${node.errors()[0]}`}
                </a>
              </li>
            )}
          </For>
        </ul>
      </div>
    </Show>
  );
}

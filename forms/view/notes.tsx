import { computed, For, type View } from '../../runtime/index';
import type { FormNode } from '../node-types';
import { describeNode } from '../zod/plan';
import { invalidIn, partOf, type Scene } from './scene';

export interface Notes {
  description: View;
  /** Errors, once the part has been touched, and warnings. */
  messages: View;
  describedBy(): string | undefined;
  isInvalid(): true | undefined;
}

export interface NotesOptions {
  /** Whether the parts inside it are not drawn, so that their errors are its own. */
  isWhole?: boolean;
  /** A part that is drawn inside it, and that shows its own errors. */
  inner?: FormNode;
}

/** The texts that go with a field, a group or a list. */
export function createNotes(node: FormNode, scene: Scene, { isWhole, inner }: NotesOptions = {}): Notes {
  const id = scene.idOf(node);
  const { description } = describeNode(node);
  // A group counts as touched with any field in it. Its own errors wait until it has been validated as a whole.
  const isTouched = node.state || isWhole ? node.touched : node.visited;
  const errorsIn = (part: FormNode): string[] => invalidIn(part).flatMap((each) => each.errors());
  const own = (): string[] =>
    (isWhole ? [...new Set(errorsIn(node))] : node.errors()).filter(
      (each) => !inner || !errorsIn(inner).includes(each),
    );
  // Pressing a button leaves a field. Its message would push the button from under the pointer, and lose the click.
  let shown: string[] = [];
  const errors = computed(() => {
    if (!scene.isPressed()) shown = isTouched() ? own() : [];
    return shown;
  });
  const { warnings } = partOf(node);
  return {
    description: description && (
      <p id={`${id}-description`} class="hv-description">
        {description}
      </p>
    ),
    messages: (
      <div id={`${id}-messages`} aria-live="polite">
        <For each={errors}>{(message) => <p class="hv-error">{message}</p>}</For>
        <For each={warnings}>{(message) => <p class="hv-warning">{message}</p>}</For>
      </div>
    ),
    describedBy: () =>
      [description && `${id}-description`, errors().length + warnings().length > 0 && `${id}-messages`]
        .filter(Boolean)
        .join(' ') || undefined,
    isInvalid: () => errors().length > 0 || undefined,
  };
}

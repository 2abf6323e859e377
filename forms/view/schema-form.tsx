import { batch, type ClassValue, effect, HaversackError, Show, signal, type View } from '../../runtime/index';
import { childrenOf } from '../../runtime/internal';
import type { FormNode } from '../node-types';
import type { SubmitHandler, Submitter } from '../types';
import type { LayoutItem } from '../zod/plan';
import { type Root, roots } from '../zod/roots';
import { keysIn } from './layout';
import { VIEW_MESSAGES, type ViewMessages } from './messages';
import { Children } from './parts';
import { trackPress } from './press';
import { createIds, focusInto, type Scene } from './scene';
import { createSteps, type Step } from './steps';
import { Summary } from './summary';
import type { Widget } from './widget';

export interface SchemaFormProps<Fields, Output> {
  /** From `createFormFromSchema`. */
  form: {
    readonly fields: Fields;
    submit(handler: SubmitHandler<Output>, submitter?: Submitter): Promise<boolean>;
    submitting(): boolean;
    submitError(): unknown;
  };
  /** Gets the parsed output. What it throws is shown in the error summary. */
  onSubmit: SubmitHandler<NoInfer<Output>>;
  /** By a field's `widget`, its format (`email`) or its type (`number`). They take precedence over the built-in ones. */
  widgets?: Record<string, Widget>;
  steps?: readonly Step<keyof NoInfer<Fields> & string>[];
  /** Sections, and fields side by side. Those that it does not name come last. */
  layout?: readonly LayoutItem<keyof NoInfer<Fields> & string>[];
  messages?: Partial<ViewMessages>;
  class?: ClassValue;
  /** Goes beside the submit button. */
  children?: View;
}

/**
 * Draws a schema form, labelled and unstyled.
 * @example <SchemaForm form={createFormFromSchema(Site)} onSubmit={(site) => sites.put(site)} />
 */
export function SchemaForm<Fields, Output>(props: SchemaFormProps<Fields, Output>): View {
  const { form } = props;
  const { node: root, tools, step } = roots.get(form?.fields as object) ?? ({} as Root);
  if (!root)
    throw new HaversackError('forms/not-a-schema-form', 'SchemaForm needs a form made by createFormFromSchema().');
  const stranger = keysIn(props.layout ?? []).find((key) => !Object.hasOwn(form.fields as object, key));
  if (stranger !== undefined)
    throw new HaversackError('forms/unknown-field', `The layout names "${stranger}", which the schema lacks.`);
  const messages = { ...VIEW_MESSAGES, ...props.messages };
  const { isPressed, onPress } = trackPress();
  const scene: Scene = { root, tools, messages, widgets: props.widgets ?? {}, idOf: createIds(), isPressed };
  const steps = createSteps(root, step, props.steps);
  /** What the last attempt to go on covered, if it failed. */
  const failed = signal<'step' | 'form' | undefined>(undefined);
  let isChecking = false;

  // Going on touches a step, so a form is untouched only at its start and after a reset.
  effect(() => {
    if (!root.touched()) failed.set(undefined);
  });

  const summarised = (): FormNode[] =>
    failed() === 'form' ? [...root.children().values()] : failed() ? steps.nodes() : [];
  const general = (): string[] => [
    ...(failed() === 'form' ? root.errors() : failed() ? steps.problems() : []),
    ...(form.submitError() === undefined ? [] : [messages.failed(form.submitError())]),
  ];

  function move(element: HTMLFormElement | null, by: number): void {
    batch(() => {
      failed.set(undefined);
      steps.move(by);
    });
    focusInto(element?.querySelector('.hv-step'));
  }

  async function goOn(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const element = event.currentTarget as HTMLFormElement;
    if (isChecking) return;
    isChecking = true;
    const [isLast, index] = [steps.isLast(), steps.index()];
    // The failure is in submitError().
    const passed = await (isLast
      ? form
          .submit((output) => props.onSubmit(output), (event.submitter as HTMLButtonElement | null) ?? undefined)
          .catch(() => false)
      : steps.validate());
    isChecking = false;
    // The form was reset, or the person went back, while the step was being checked.
    if (!root.touched() || (!isLast && steps.index() !== index)) return;
    if (passed && !isLast) return move(element, 1);
    failed.set(passed ? undefined : isLast ? 'form' : 'step');
    if (passed) return;
    const first = steps
      .shown()
      .flatMap(({ fields }) => fields.map((key) => root.children().get(key)))
      .find((node) => node?.invalid());
    if (isLast && first) steps.reveal(first);
    focusInto(element.querySelector('[aria-invalid=true], [data-invalid]') ?? element.querySelector('.hv-summary'));
  }

  return (
    <form
      class={['hv-form', () => props.class]}
      noValidate
      onSubmit={goOn}
      onReset={() => root.resetForm?.()}
      onPointerDown={onPress}
      aria-busy={form.submitting}
    >
      <Summary nodes={summarised} general={general} scene={scene} reveal={steps.reveal} />
      <Show when={props.steps}>
        <h2 class="hv-step" tabIndex={-1}>
          {() => messages.step(steps.index() + 1, steps.shown().length, steps.shown()[steps.index()]?.title ?? '')}
        </h2>
      </Show>
      <Children node={root} scene={scene} layout={props.layout} keys={() => steps.shown()[steps.index()]?.fields} />
      <div class="hv-actions">
        <Show when={steps.index}>
          <button type="button" onClick={(event) => move(event.currentTarget.form, -1)}>
            {messages.back}
          </button>
        </Show>
        <button type="submit" aria-disabled={form.submitting}>
          {() => (steps.isLast() ? messages.submit : messages.next)}
        </button>
        {childrenOf(props)}
      </div>
    </form>
  );
}

import { onCleanup, signal, untrack } from '../runtime/index';
import { deepEqual } from '../runtime/internal';
import { toFindings } from './findings';
import { cancelChecks, subtree, write } from './node';
import type { Built, FormNode } from './node-types';
import { flushChecks } from './part';
import type { ErrorsByPath, Form, SubmitHandler, Submitter } from './types';

/** `saved` is called if the handler succeeds. */
export type Outcome = ({ value: unknown; errors?: never } | { errors: ErrorsByPath }) & { saved?: () => void };

/** Turns a valid form's values into what its submit handler gets. */
export type Finalize = (values: unknown) => Outcome | Promise<Outcome>;

type Submission = Pick<
  Form<unknown, unknown>,
  'submitting' | 'submitter' | 'submitError' | 'setErrors' | 'submit' | 'handleSubmit' | 'reset'
>;

/** The part of a form that sends it. */
export function createSubmission({ node: root, part }: Built, finalize: Finalize): Submission {
  const submitting = signal(false);
  const submitError = signal<unknown>();
  const submitter = signal<Submitter>();
  let running: Promise<boolean> | undefined;
  /** Set by a reset or by disposal, after which a submit that is still validating must not go on. */
  let abandoned = false;
  let refused = false;

  /** @param isOwn whether they come from the form's own schema, whose words are shown as they are */
  function setErrors(errors: ErrorsByPath, isOwn = false): void {
    write(() => {
      const findings = toFindings(root, [errors]);
      refused = findings !== undefined;
      for (const node of subtree(root)) node.serverErrors.set(findings?.get(node));
      // An excused part shows no error, and a submit must not fail without a word.
      const unshown = [...(findings ?? [])].flatMap(([node, messages]) => {
        const { isExcused, explainRefusal } = node.options;
        return isExcused?.() ? messages.map((message) => (!isOwn && explainRefusal?.(message)) || message) : [];
      });
      if (unshown.length > 0) root.serverErrors.set([...(findings?.get(root) ?? []), ...unshown]);
    });
  }

  // Nothing is awaited needlessly, so that a handler can still use the gesture that submitted the form.
  async function send(handler: SubmitHandler<unknown>, button: Submitter | undefined): Promise<boolean> {
    write(() => {
      abandoned = false;
      submitting.set(true);
      submitter.set(button && { name: button.name, value: button.value });
      submitError.set(undefined);
      setErrors({});
      part.markTouched();
    });
    for (let waiting = flushChecks(root, true); waiting; waiting = flushChecks(root, false)) {
      await waiting;
      if (abandoned) return false;
    }
    if (root.invalid.peek()) return false;

    const settle = write(() => noteSending(root));
    let saved = false;
    try {
      let outcome = write(() => finalize(root.value()));
      if (outcome instanceof Promise) outcome = await outcome;
      if (abandoned) return false;
      const { errors } = outcome;
      if (errors) setErrors(errors, true);
      else await untrack(() => handler((outcome as { value: unknown }).value));
      saved = !refused;
      if (saved) outcome.saved?.();
      return saved;
    } finally {
      write(() => settle(saved));
    }
  }

  function submit(handler: SubmitHandler<unknown>, button?: Submitter): Promise<boolean> {
    if (running) return running;
    // The promise exists before any user code runs, so a submit from inside that code joins this one too.
    let start!: (result: Promise<boolean>) => void;
    const end = (error?: unknown): void => {
      running = undefined;
      write(() => {
        submitError.set(error);
        submitting.set(false);
      });
    };
    running = new Promise<boolean>((resolve) => {
      start = resolve;
    }).then(
      (saved) => {
        end();
        return saved;
      },
      (error: unknown) => {
        end(error);
        throw error;
      },
    );
    start(send(handler, button));
    return running;
  }

  onCleanup(() => {
    abandoned = true;
    write(() => cancelChecks(root));
  });

  return {
    submitting,
    submitter,
    submitError,
    setErrors: (errors) => setErrors(errors),
    submit,
    handleSubmit: (handler) => async (event) => {
      event?.preventDefault();
      // An event forgets its currentTarget once it has been dispatched.
      const element = event?.currentTarget as Partial<ParentNode> | null | undefined;
      const saved = await submit(handler, event?.submitter as Submitter | undefined).catch(() => false);
      if (!saved) element?.querySelector?.<HTMLElement>('[aria-invalid=true]')?.focus();
      return saved;
    },
    reset: () =>
      write(() => {
        abandoned = true;
        submitError.set(undefined);
        part.reset();
      }),
  };
}

/**
 * Notes what is being saved, and returns a function to call with the outcome. Data that is loaded during a save
 * cannot replace the edits being sent, as the save may yet fail. Once it has succeeded, that data is loaded again.
 */
function noteSending(root: FormNode): (saved: boolean) => void {
  // Children come first, so that an array loads into rows that already know the outcome.
  const notes = subtree(root)
    .reverse()
    .map((node) => [node, node.state?.send(), node.baseline()] as const);
  return (saved) => {
    for (const [node, settle, before] of notes) {
      if (settle?.(saved) && !deepEqual(before, node.baseline())) node.load(node.baseline());
    }
  };
}

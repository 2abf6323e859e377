import { batch, signal } from '../runtime/index';
import { isThenable } from '../runtime/internal';
import { toFindings } from './findings';
import type { AsyncCheck, Findings, FormNode } from './node-types';
import type { AsyncValidator, Verdict } from './types';

type State =
  | { status: 'idle' | 'debouncing'; findings?: never }
  | { status: 'running'; ended: Promise<void>; findings?: never }
  | { status: 'answered' | 'failed'; findings: Findings | undefined };

/** `isDue` tells whether the value is worth asking about. */
export function createAsyncCheck(
  node: FormNode,
  validators: readonly AsyncValidator<never>[],
  debounceMs: number | undefined,
  isDue: () => boolean,
): AsyncCheck {
  const state = signal<State>({ status: 'idle' });
  let abandon: (() => void) | undefined;

  function cancel(): void {
    abandon?.();
    abandon = undefined;
    state.set({ status: 'idle' });
  }

  function run(): void {
    cancel();
    if (!isDue()) return;
    const controller = new AbortController();
    let status: 'answered' | 'failed' = 'answered';
    const fail = (error: unknown): string => {
      status = 'failed';
      return (error instanceof Error && error.message) || 'Could not check this value';
    };
    const answers = validators.map((validator) => {
      try {
        const answer = validator(node.value() as never, { signal: controller.signal });
        return isThenable(answer) ? Promise.resolve(answer).catch(fail) : answer;
      } catch (error) {
        return fail(error);
      }
    });
    const finish = (verdicts: Verdict[]): void => {
      if (controller.signal.aborted) return;
      abandon = undefined;
      state.set({ status, findings: toFindings(node, verdicts) });
    };
    if (!answers.some(isThenable)) {
      finish(answers as Verdict[]);
      return;
    }
    const ended = new Promise<void>((resolve) => {
      abandon = () => {
        controller.abort();
        resolve();
      };
      void Promise.all(answers).then(finish).finally(resolve);
    });
    state.set({ status: 'running', ended });
  }

  return {
    findings: () => state().findings,
    pending: () => state().status === 'debouncing' || state().status === 'running',
    cancel,
    schedule() {
      if (!debounceMs || !isDue()) return run();
      cancel();
      const timer = setTimeout(() => batch(run), debounceMs);
      abandon = () => clearTimeout(timer);
      state.set({ status: 'debouncing' });
    },
    flush(retry) {
      const { status } = state();
      if (status === 'idle' || status === 'debouncing' || (retry && status === 'failed')) run();
      const now = state();
      return now.status === 'running' ? now.ended : undefined;
    },
  };
}

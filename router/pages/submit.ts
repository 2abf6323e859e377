import { unflatten } from 'devalue';
import { batch, getOwner, runWithOwner } from '../../runtime/index';
import { routerSlot } from '../routes/core';
import type { ActionState } from './action-state';
import { leaveFor } from './fetch-data';
import { type ActionAnswer, ENHANCED_HEADER, isFailure, isMessage } from './protocol';

const NOT_SENT = 'This could not be sent. Check the connection and try again.';

/** Posts a form without leaving the page. Whatever goes wrong, what was typed stays in it. */
export async function submit(
  form: HTMLFormElement,
  submitter: HTMLElement | null,
  url: URL,
  state: ActionState,
  resetOnSuccess: boolean | undefined,
): Promise<void> {
  const [owner, { core }, sent] = [getOwner(), routerSlot(), entriesOf(form)];
  const home = core?.url.peek().pathname;
  const isHome = (): boolean => core?.url.peek().pathname === home;
  batch(() => {
    state.settle(undefined);
    state.forms.update((forms) => [...forms, form]);
  });
  const { result, redirect } = await post(url, new FormData(form, submitter));
  const hasSucceeded = !redirect && !isFailure(result);
  // What was typed while the post was under way has not been sent.
  if (hasSucceeded && resetOnSuccess && entriesOf(form) === sent)
    runWithOwner(owner, () => HTMLFormElement.prototype.reset.call(form));
  try {
    if (!isHome()) return;
    if (redirect && core && !redirect.isOutside) {
      // The action may have changed what the routes that stay on the screen show.
      if (await core.navigate(redirect.to)) await core.reload();
    } else if (redirect) leaveFor(redirect.to, 'assign');
    else if (hasSucceeded && !core?.pending.peek()) await core?.reload();
  } finally {
    batch(() => {
      if (isHome()) state.settle(result);
      state.forms.update((forms) => forms.filter((each) => each !== form));
    });
  }
}

function entriesOf(form: HTMLFormElement): string {
  return JSON.stringify(
    Array.from(new FormData(form), ([name, value]) => [name, typeof value === 'string' ? value : value.name]),
  );
}

async function post(url: URL, body: FormData): Promise<Pick<ActionAnswer, 'result' | 'redirect'>> {
  try {
    const response = await fetch(url, { method: 'POST', body, headers: { [ENHANCED_HEADER]: '1' } });
    const answer = (await response.json().catch(() => undefined)) as ActionAnswer;
    if (!isMessage(answer)) return { result: { error: `The server answered ${response.status}. Try again.` } };
    return answer.redirect ? answer : { result: unflatten(answer.result as number) };
  } catch {
    return { result: { error: NOT_SENT } };
  }
}

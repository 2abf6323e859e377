import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type FieldErrors, HaversackError, type ReadonlySignal, untrack } from '../../runtime/index';
import { Directive, type Props } from '../../runtime/internal';
import { withParam } from '../query/search';
import { currentUrlState } from '../query/url-state';
import { routerSlot } from '../routes/core';
import type { Redirect } from '../routes/outcomes';
import type { Params } from '../routes/types';
import { type ActionState, stateOf } from './action-state';
import { ACTION_PARAM } from './protocol';
import { submit } from './submit';
import type { RequestContext } from './types';

export interface ActionContext extends RequestContext {
  /** The address of the page that the form is on. */
  readonly url: URL;
  readonly params: Params;
  /** Drops a path's cached pages, or with no path all of them. */
  invalidate(path?: string): Promise<void>;
}

export interface FormActionOptions {
  /** How browser and server know it. By default, the name of its variable or of its `serverOnly` function. */
  name?: string;
  /** Resets the form after a post that succeeds without a reload, unless more has been typed meanwhile. */
  resetOnSuccess?: boolean;
}

/** The result of a post that the schema refused, that the handler threw at, or that did not arrive. */
export interface ActionFailure {
  error: string;
  /** The schema's messages, by field. */
  errors?: FieldErrors;
}

type Returned<T> = T extends Redirect ? never : undefined extends T ? never : T;
type KeysOf<T> = T extends object ? keyof T : never;
/** Lets a field of any member of a union be read without narrowing first. */
type Readable<T, Keys extends PropertyKey = KeysOf<T>> = T extends object
  ? T & { [K in Exclude<Keys, keyof T>]?: undefined }
  : T;

/** Give it to a form as its `action`. */
export interface FormAction<Result = unknown> extends Directive {
  /** The outcome of the last post from this page. It is live. */
  readonly result: Readable<Returned<Result> | ActionFailure> | undefined;
  readonly submitting: ReadonlySignal<boolean>;
}

type Handler<Input, Result> = (input: Input, context: ActionContext) => Result | Promise<Result>;

export class Action extends Directive {
  /** A server gives one to an action that has none. */
  name: string | undefined;
  readonly submitting: ReadonlySignal<boolean>;

  constructor(
    readonly handler: Handler<unknown, unknown>,
    readonly options: FormActionOptions & { schema?: StandardSchemaV1 },
  ) {
    super();
    this.name = options.name ?? (handler as { serverName?: string } | undefined)?.serverName;
    const submitting = (): boolean => this.state.forms().length > 0;
    this.submitting = Object.assign(submitting, { peek: () => untrack(submitting) });
  }

  get state(): ActionState {
    return stateOf(this, this.name);
  }

  get result(): unknown {
    return this.state.result();
  }

  toProps(prop: string): Props {
    const address = (): string | undefined => this.name && withParam(currentUrl().search, ACTION_PARAM, [this.name]);
    if (prop !== 'action') return { [prop]: address };
    return { action: address, method: 'post', 'on:submit': (event: SubmitEvent) => this.#onSubmit(event) };
  }

  #onSubmit(event: SubmitEvent): void {
    const form = event.currentTarget as HTMLFormElement;
    // A button with an address of its own is left to the browser.
    if (event.defaultPrevented || event.submitter?.hasAttribute('formaction')) return;
    event.preventDefault();
    this.name ??= new URLSearchParams(form.getAttribute('action') ?? '').get(ACTION_PARAM) ?? undefined;
    if (!this.name) {
      throw new HaversackError(
        'router/bad-action',
        'This form action has no name. Give it one: defineFormAction(handler, { name }).',
      );
    }
    const url = new URL(currentUrl());
    url.search = withParam(url.search, ACTION_PARAM, [this.name]);
    if (!this.state.forms.peek().includes(form))
      void submit(form, event.submitter, url, this.state, this.options.resetOnSuccess);
  }
}

function currentUrl(): URL {
  return routerSlot().core?.url() ?? currentUrlState().history().url();
}

/**
 * Makes a handler for `<form method="POST" action={action}>`, which works with JavaScript off and on. It runs on the
 * server, gets the form's data or what `schema` makes of that, and returns a result or a `redirect`.
 * @example const report = defineFormAction(async (hazard) => ({ id: await save(hazard) }), { schema: Hazard });
 */
export function defineFormAction<Schema extends StandardSchemaV1, Result>(
  handler: Handler<StandardSchemaV1.InferOutput<Schema>, Result>,
  options: FormActionOptions & { schema: Schema },
): FormAction<Result>;
export function defineFormAction<Result>(
  handler: Handler<FormData, Result>,
  options?: FormActionOptions,
): FormAction<Result>;
export function defineFormAction(handler: Handler<never, unknown>, options: Action['options'] = {}): FormAction {
  return new Action(handler as Handler<unknown, unknown>, options) as FormAction;
}

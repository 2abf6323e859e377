import { HaversackError } from '../../runtime/index';
import { describeFieldErrors, isFromOwnSite, readUpTo } from '../../runtime/internal';
import { Action, type ActionContext, type ActionFailure } from '../pages/form-action';
import { isFailure } from '../pages/protocol';
import { Redirect } from '../routes/outcomes';
import { parseFormData } from './form-data';
import type { AppOptions } from './options';
import { type Entries, entriesOf } from './refill';
import { serialize } from './render-page';
import type { Site } from './site';
import { runVisit, type Visit } from './visit';

const MAX_BODY_BYTES = 1024 * 1024;
const FORM_TYPE = /^(application\/x-www-form-urlencoded|multipart\/form-data)\s*(;|$)/i;

export type Outcome =
  | { kind: 'refused'; status: number; result: ActionFailure }
  | { kind: 'ran'; status: number; action: Action; result: unknown; entries?: Entries }
  | { kind: 'redirected'; to: string };

export function indexActions(given: AppOptions['actions'] = []): Map<string, Action> {
  const actions = new Map<string, Action>();
  for (const [key, action] of Object.entries(given)) {
    if (!(action instanceof Action)) continue;
    action.name ??= key;
    if ((actions.get(action.name) ?? action) !== action) {
      throw new HaversackError(
        'router/bad-action',
        `Two form actions are named "${action.name}". Give one another name.`,
      );
    }
    actions.set(action.name, action);
  }
  return actions;
}

const refuse = (status: number, error: string): Outcome => ({ kind: 'refused', status, result: { error } });

export async function runAction(
  site: Site,
  visit: Visit,
  action: Action | undefined,
  invalidate: ActionContext['invalidate'],
): Promise<Outcome> {
  const { request, url, headers } = visit;
  const { origins = [], maxBodyBytes = MAX_BODY_BYTES } = site.options;
  if (!isFromOwnSite(request, origins)) return refuse(403, "Another site's page may not post this form.");
  if (!action) return refuse(404, 'The server has no such form action. Reload the page and try again.');
  const form = await readForm(request, maxBodyBytes);
  if (!(form instanceof FormData)) return form;

  const params = site.match(url)?.at(-1)?.params ?? {};
  const ran = (status: number, result: unknown): Outcome => ({
    kind: 'ran',
    status,
    action,
    result,
    entries: isFailure(result) ? entriesOf(form) : undefined,
  });
  const work = async (): Promise<Outcome> => {
    try {
      const { schema } = action.options;
      const parsed = schema ? await parseFormData(form, schema) : { value: form };
      if ('errors' in parsed) return ran(422, { error: describeFieldErrors(parsed.errors), errors: parsed.errors });
      const result = await action.handler(parsed.value, { request, headers, url, params, invalidate });
      if (result instanceof Redirect) throw result;
      serialize(result, `The action "${action.name}"`);
      return ran(isFailure(result) ? 422 : 200, result);
    } catch (error) {
      if (error instanceof Redirect) return { kind: 'redirected', to: error.to };
      const { status, message } = site.fail(error, request);
      return ran(status, { error: message });
    }
  };
  return runVisit(visit, site.options, () => Promise.resolve(), work);
}

async function readForm(request: Request, limit: number): Promise<FormData | Outcome> {
  const type = request.headers.get('content-type') ?? '';
  const tooLarge = refuse(413, `The form is over the limit of ${limit} bytes.`);
  if (!FORM_TYPE.test(type)) return refuse(415, 'Send the body as a form: URL-encoded or multipart.');
  if (Number(request.headers.get('content-length')) > limit) return tooLarge;
  try {
    const { chunks, size } = await readUpTo(request, limit);
    if (size > limit) return tooLarge;
    return await new Response(new Blob(chunks), { headers: { 'content-type': type } }).formData();
  } catch {
    return refuse(400, 'The form could not be read. It may have been cut short.');
  }
}

import type { FieldErrors } from '../runtime/index';
import { isPlainObject, toFieldErrors } from '../runtime/internal';
import { HttpError } from './errors';

/**
 * A failed request's messages by field, for `form.setErrors`. It reads `errors` as an object by field, or a list under
 * `errors`, `issues`, `detail` or `invalid-params`. Any other failure gives one message about the whole form.
 * @example form.handleSubmit((site) => http.post('/sites', site).catch((error) => form.setErrors(toFormErrors(error))));
 */
export function toFormErrors(error: unknown): FieldErrors {
  const body = error instanceof HttpError && isPlainObject(error.body) ? error.body : {};
  const found = body.errors ?? body.issues ?? body['invalid-params'] ?? body.detail;
  const items = isPlainObject(found)
    ? Object.entries(found).flatMap(([path, messages]) => [messages].flat().map((message) => ({ path, message })))
    : [found].flat().filter(isPlainObject);
  const issues = items.flatMap((item: Record<string, unknown>) => {
    const message = item.message ?? item.detail ?? item.msg ?? item.reason;
    // FastAPI starts each `loc` with where the value came from.
    const place =
      item.path ?? item.field ?? item.pointer ?? item.name ?? (Array.isArray(item.loc) ? item.loc.slice(1) : '');
    const path = Array.isArray(place)
      ? place
      : String(place)
          .replace(/^#?\//, '')
          .split(item.pointer ? '/' : /[[\].]+/)
          .filter(Boolean);
    return typeof message === 'string' ? { path, message } : [];
  });
  return toFieldErrors(
    issues.length > 0 ? issues : [{ message: error instanceof Error ? error.message : String(error) }],
  );
}

import { computed, HaversackError, inject, onMount, untrack, type View } from '../../runtime/index';
import { deepEqual, isPlainObject } from '../../runtime/internal';
import { noteFixedFields, withLiveFields } from '../routes/live-fields';
import type { InnerLoadContext } from '../routes/load';
import { Outlet } from '../routes/outlet';
import type { Route, RouteProps } from '../routes/types';
import { Departure, fetchData, leaveFor } from './fetch-data';
import { HostContext } from './host';
import type { PageOptions, PageRoute } from './types';

/**
 * Makes a route whose data the server loads. `createApp` renders it, and `createRouter` takes it over in the browser.
 * @example page('/airports/:code', { load: async ({ params }) => ({ airport: await find(params.code) }), view: Airport })
 */
export function page<const Path extends string, Data = undefined, Search = unknown>(
  path: Path,
  options: PageOptions<Path, Data, Search>,
): Route;
export function page(path: string, { load, view = Outlet, title, ...rest }: PageOptions): PageRoute {
  if (rest.revalidate && !(rest.revalidate.maxAge >= 0)) {
    throw new HaversackError('router/bad-route', `The revalidate of "${path}" needs a maxAge in milliseconds.`);
  }
  return {
    ...(rest as Partial<PageRoute>),
    path,
    loader:
      load &&
      ((context) =>
        inject(HostContext)?.load(load, context as InnerLoadContext) ?? fetchData(context as InnerLoadContext)),
    view: (props) => show(view as (props: RouteProps) => View, props),
    title:
      typeof title === 'function'
        ? (props) => (props.data() instanceof Departure ? '' : title({ ...props, ...fieldsOf(props) } as never))
        : title,
  };
}

function fieldsOf({ data }: RouteProps): Record<string, unknown> {
  const fields = data();
  return isPlainObject(fields) ? fields : {};
}

/**
 * A field that the view reads in a live position keeps it current. One that it takes once, as by destructuring, can
 * be brought up to date only by making the view anew.
 */
function show(view: (props: RouteProps) => View, props: RouteProps): View {
  const keys = computed(() => Object.keys(fieldsOf(props)), { equals: deepEqual });
  const departure = computed(() => (props.data() instanceof Departure ? (props.data() as Departure) : undefined));
  return () => {
    const leaving = departure();
    if (leaving) return void onMount(() => leaveFor(leaving.to, 'replace'));
    const all = withLiveFields({ ...props }, keys(), (key) => fieldsOf(props)[key]);
    const [shown, fixed] = untrack(() => noteFixedFields(() => view(all)));
    for (const field of fixed) field();
    return shown;
  };
}

import { computed, ErrorBoundary, provide, untrack, type View } from '../../runtime/index';
import type { Core, Level } from './core';
import { isNotFound } from './outcomes';
import { currentPlace, type Place, PlaceContext } from './place';
import type { Route, Router as RouterApi } from './types';

export type Router = RouterApi;

/** Shows the routes that match the address. */
export function Router(props: { router: RouterApi }): View {
  provide(PlaceContext, { core: props.router as Core, above: [] });
  return <Outlet />;
}

/** Shows the child route, in a layout's view. */
export function Outlet(): View {
  const { core, above } = currentPlace();
  const level = computed(() => core.screen().levels[above.length]);
  const failure = computed(() => (core.screen().levels.length === above.length ? core.screen().failure : undefined));
  return () => {
    const [shown, failed] = [level(), failure()];
    if (shown) return <RouteView core={core} above={above} level={shown} />;
    return (
      failed &&
      untrack(() => <Failure core={core} error={failed.error} catcher={core.screen().catcher} retry={core.reload} />)
    );
  };
}

function Failure({
  core,
  error,
  catcher,
  retry,
}: {
  core: Core;
  error: unknown;
  catcher?: Route;
  retry(): unknown;
}): View {
  const isMissing = isNotFound(error);
  const view = isMissing ? core.options.notFound : (catcher?.error ?? core.options.error);
  const { onFailure } = core.options;
  const shown = onFailure ? onFailure(error) : error;
  if (view) return view({ error: shown, retry: () => void retry() });
  if (!isMissing && !onFailure) console.error(error);
  return <h1>{isMissing ? 'Page not found' : 'This page could not be shown'}</h1>;
}

/** A route's view, inside a boundary for what it throws, now or later. */
function RouteView({ core, above, level }: Place & { level: Level }): View {
  const catcher = [...above, level].findLast(({ route }) => route.error)?.route;
  const Content = (): View => {
    provide(PlaceContext, { core, above: [...above, level] });
    const { view = Outlet } = level.load.peek();
    return view(level.props);
  };
  return (
    <ErrorBoundary fallback={(error, retry) => <Failure core={core} error={error} catcher={catcher} retry={retry} />}>
      <Content />
    </ErrorBoundary>
  );
}

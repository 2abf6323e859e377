import type { Model as DataModel, Definitions } from '../model/index';
import { createRouter, Link, notFound, type Route, type RouteProps, Router, type RouterOptions } from '../router/index';
import { type Component, effect, HaversackError, type View } from '../runtime/index';
import type { Collection, Model } from './data/collection';
import { type Collections, defineCollections, type ModelSource, type Screens } from './data/screens';
import { CsvImport } from './import/part';
import { RecordList } from './list/list';
import { type Later, loadLater } from './shell/later';
import { describeFailure, Heading } from './shell/parts';
import { type AdminSettings, Stage } from './shell/provider';
import { type Navigation, type Place, useScene } from './shell/scene';
import { SyncIndicator, storesOf } from './sync/status';
import { TEXTS } from './texts';

/** A screen of your own. */
export interface AdminPage {
  /** Under the base. `''` is the start, in place of the first list. */
  path: string;
  /** With one, it is in the menu. */
  label?: string;
  view: Component;
}

export interface AdminProps extends AdminSettings, Pick<RouterOptions, 'base' | 'history'> {
  collections: readonly Collection[];
  pages?: readonly AdminPage[];
  /** The app's name. */
  title?: string;
  /** Goes in the header, as an account menu would. */
  children?: View;
}

export interface AdminModelProps<D extends Definitions = Definitions>
  extends Omit<AdminProps, 'collections' | 'pages'> {
  model: DataModel<D>;
  source: ModelSource<NoInfer<D>>;
  screens?: Screens<NoInfer<D>>;
  /** Each view gets its address's `params`, and the `collections` that the parts take. */
  pages?: readonly (Omit<AdminPage, 'view'> & {
    view: Component<RouteProps & { collections: Collections<NoInfer<D>> }>;
  })[];
}

/**
 * A whole app: a menu, and for each collection its list, record, forms and import, each at its own address.
 * @example mount(<Admin title="Shop" model={model} source={db} screens={{ orders: { sort: '-placed' } }} />, document.body);
 * @example mount(<Admin title="Airfield" collections={[airports, inspections]} />, document.body);
 */
export function Admin<D extends Definitions>(props: AdminModelProps<D>): View;
export function Admin(props: AdminProps): View;
export function Admin(props: AdminProps | AdminModelProps): View {
  const { base, history } = props;
  const { collections, pages = [] } = 'model' in props ? fromModel(props) : props;
  const texts = { ...TEXTS, ...props.texts };
  const names = collections.map(({ name }) => name);
  const clash = names.find((name, i) => names.indexOf(name) < i || !/^[\p{L}\d_][\p{L}\d_.-]*$/u.test(name));
  if (clash !== undefined)
    throw new HaversackError(
      'admin/bad-name',
      `"${clash}" names two collections, or cannot be a segment of an address.`,
    );
  const titled = (title: string): string => [title, props.title].filter(Boolean).join(' · ');

  const router = createRouter({
    base,
    history,
    routes: [
      ...pages.map(({ path, label, view }): Route => ({ path: `/${path}`, title: titled(label ?? ''), view })),
      { path: '/', redirect: `/${names[0] ?? '-/sync'}` },
      {
        path: '/-/sync',
        title: titled(texts.sync),
        lazy: later(({ SyncScreen }) => <SyncScreen collections={collections} />),
      },
      ...(collections as Model[]).flatMap((model) => routesOf(model, texts, titled)),
    ],
    notFound: () => <Heading title={texts.notFound} />,
    error: ({ error, retry }) => [
      <Heading title={texts.loadFailed}>
        <button type="button" onClick={retry}>
          {texts.retry}
        </button>
      </Heading>,
      <p class="hv-banner hv-bad" role="alert">
        {describeFailure(error)}
      </p>,
    ],
  });

  /** The query that each list last had, to which a link back to it returns. */
  const queries = new Map<string, string>();
  effect(() => void queries.set(router.route().path, `${new URLSearchParams(router.route().query)}`));
  const hrefOf = (place: Place): string => {
    const path = pathOf(place);
    return place.screen === 'list' && queries.get(path) ? `${path}?${queries.get(path)}` : path;
  };
  const navigation: Navigation = {
    go: (place, options) => void router.navigate(hrefOf(place), options),
    correct: (place) => void router.navigate(hrefOf(place), { replace: true }),
    link: (place, own) => (
      <Link to={hrefOf(place)} class={own.class} preload={false}>
        {own.children}
      </Link>
    ),
  };

  function Layout(): View {
    const { showHelp } = useScene();
    const menu = [...pages.flatMap(({ path, label }) => (label ? { name: path, label } : [])), ...collections];
    const skip = (): void => document.querySelector<HTMLElement>('.hv-main')?.focus();
    return (
      <>
        <header class="hv-top">
          <button type="button" class="hv-skip" onClick={skip}>
            {texts.skip}
          </button>
          <b class="hv-brand">{props.title}</b>
          <nav aria-label={texts.menu}>
            {menu.map(({ name, label }) => (
              <Link to={`/${name}`} class={{ 'hv-start': !name }}>
                {label}
              </Link>
            ))}
          </nav>
          <div class="hv-actions">
            {storesOf({ collections }).length > 0 && <SyncIndicator collections={collections} />}
            {() => props.children}
            <button type="button" class="hv-help" aria-label={texts.shortcuts} onClick={showHelp}>
              ?
            </button>
          </div>
        </header>
        <main class="hv-main" tabIndex={-1}>
          <Router router={router} />
        </main>
      </>
    );
  }

  return (
    <Stage settings={props} navigation={navigation}>
      <Layout />
    </Stage>
  );
}

function fromModel({ model, source, screens, pages }: AdminModelProps): Pick<AdminProps, 'collections' | 'pages'> {
  const collections = defineCollections(model, source, screens);
  return {
    collections: Object.values(collections),
    pages: pages?.map(({ view: Page, ...page }) => ({
      ...page,
      view: (route) => <Page {...(route as RouteProps)} collections={collections} />,
    })),
  };
}

/** The `-` keeps these apart from a record whose key is `new`. */
function pathOf(place: Place): string {
  if (place.screen === 'sync') return '/-/sync';
  const record = 'key' in place ? `/${encodeURIComponent(place.key)}` : '';
  return `/${place.collection.name}${record}${{ list: '', show: '', edit: '/edit', create: '/-/new', import: '/-/import' }[place.screen]}`;
}

function routesOf(model: Model, texts: typeof TEXTS, titled: (title: string) => string): Route[] {
  const only =
    (...needs: Parameters<Model['can']>[0][]) =>
    (): void => {
      if (!needs.every(model.can)) throw notFound();
    };
  const route = (path: string, title: string, rest: Partial<Route>): Route => ({
    path: `/${model.name}${path}`,
    title: titled(title),
    ...rest,
  });
  return [
    route('', model.label, { view: () => <RecordList collection={model} /> }),
    route('/-/new', texts.createTitle(model.label), {
      guard: only('create'),
      lazy: later(({ RecordCreate }) => <RecordCreate collection={model} />),
    }),
    route('/-/import', `${texts.import} · ${model.label}`, {
      guard: only('import', 'create'),
      view: () => <CsvImport collection={model} />,
    }),
    route('/:id', model.label, { lazy: later(({ RecordView }, id) => <RecordView collection={model} id={id} />) }),
    route('/:id/edit', `${texts.edit} · ${model.label}`, {
      guard: only('edit'),
      lazy: later(({ RecordEdit }, id) => <RecordEdit collection={model} id={id} />),
    }),
  ];
}

function later(draw: (screens: Later, id: string) => View): Route['lazy'] {
  return async () => {
    const screens = await loadLater();
    return ({ params }: RouteProps) => draw(screens, params.id as string);
  };
}

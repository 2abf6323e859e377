import { type Adapter, createDOMAdapter, createMemoryAdapter, type Mounted, mount, type View } from 'haversack';
import { afterEach, describe, vi } from 'vitest';

interface Kind {
  adapter: Adapter<any>;
  makeRoot(): any;
  tagOf(node: any): string | undefined;
  propsOf(node: any): [string, unknown][];
  fire(node: any, type: string): void;
}

const KINDS: Record<string, () => Kind> = {
  'in the DOM': () => ({
    adapter: createDOMAdapter(),
    makeRoot: () => document.body,
    tagOf: (node) => node.localName,
    propsOf: (node) => [...node.attributes].map(({ name, value }) => [name, value]),
    fire: (node, type) => node.dispatchEvent(new Event(type)),
  }),
  'in memory': () => ({
    adapter: createMemoryAdapter(),
    makeRoot: () => createMemoryAdapter().createFragment(),
    tagOf: (node) => node.tag,
    propsOf: (node) => Object.entries(node.props ?? {}),
    fire: (node, type) => node.dispatch(type),
  }),
};

function createHost({ adapter, makeRoot, tagOf, propsOf, fire }: Kind) {
  const root = makeRoot();
  const mounted: Mounted<any>[] = [];
  const all = (node: any): any[] => [...node.childNodes].flatMap((child) => [child, ...all(child)]);
  const inner = (node: any): string => [...node.childNodes].map(outer).join('');
  const outer = (node: any): string => {
    const tag = tagOf(node);
    if (!tag) return node.textContent;
    return `<${tag}${propsOf(node)
      .map(([name, value]) => ` ${name}="${value}"`)
      .join('')}>${inner(node)}</${tag}>`;
  };
  const host = {
    adapter,
    root,
    fire,
    mount(view: View, options?: object): Mounted<any> {
      mounted.push(mount(view, root, { ...options, adapter }));
      return mounted.at(-1)!;
    },
    show: (view: View): any => host.mount(view).element,
    html: () => inner(root),
    text: (): string => root.textContent,
    findAll: (tag: string) => all(root).filter((node) => tagOf(node) === tag),
    find: (tag: string) => host.findAll(tag)[0],
    holds: (node: unknown) => all(root).includes(node),
  };
  afterEach(() => {
    for (const app of mounted.splice(0)) app.dispose();
    for (const node of [...root.childNodes]) adapter.remove(node);
    vi.restoreAllMocks();
    vi.useRealTimers();
  });
  return host;
}

/** Runs the same tests on every adapter. */
export function onEachHost(tests: (host: ReturnType<typeof createHost>) => void): void {
  for (const [name, kind] of Object.entries(KINDS)) describe(name, () => tests(createHost(kind())));
}

/** A promise with its two ends. */
export function gate<T = string>() {
  let [resolve, reject]: [(value: T) => void, (error: unknown) => void] = [() => {}, () => {}];
  const promise = new Promise<T>((...ends) => ([resolve, reject] = ends));
  return { promise, resolve, reject };
}

/** Lets promises that can settle do so, with or without fake timers. */
export async function settle(): Promise<void> {
  for (let i = 0; i < 20; i++) await Promise.resolve();
}

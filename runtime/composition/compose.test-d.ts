import {
  type ComputedFactory,
  ComputedModule,
  compose,
  createDOMAdapter,
  createElModule,
  createMemoryAdapter,
  type DOMAdapterConfig,
  defineModule,
  type ElFactory,
  type MemoryNode,
  MountModule,
  type Signal,
  type SignalFactory,
  SignalModule,
} from 'haversack';
import { expectTypeOf, test } from 'vitest';

const Counter = defineModule({
  name: 'counter',
  dependencies: [SignalModule],
  create:
    ({ signal }) =>
    (initial = 0) =>
      signal(initial),
});

test('a service has its modules and their dependencies, and nothing else', () => {
  const svc = compose(defineModule({ name: 'top', dependencies: [Counter], create: ({ counter }) => counter(1) }));
  expectTypeOf(svc.top).toEqualTypeOf<Signal<number>>();
  expectTypeOf(svc().signal('a')).toEqualTypeOf<Signal<string>>();
  // @ts-expect-error: not composed
  svc.effect;
  // @ts-expect-error: not a dependency
  defineModule({ name: 'bad', create: ({ signal }) => signal });
});

test('a behaviour states what it needs', () => {
  const svc = compose(SignalModule);
  expectTypeOf(
    svc(
      ({ signal }: { signal: SignalFactory }) =>
        (n: number) =>
          signal(n),
    )(1),
  ).toEqualTypeOf<Signal<number>>();
  expectTypeOf(svc.use((_: typeof svc, props: { id: number }) => props.id)).toEqualTypeOf<
    (props: { id: number }) => number
  >();
  // @ts-expect-error: the service has no computed
  svc((_: { computed: ComputedFactory }) => 1);
});

test('el is typed by tag and by adapter', () => {
  const svc = compose(ComputedModule, createElModule(createDOMAdapter()), MountModule);
  const el: ElFactory<DOMAdapterConfig> = svc.el;
  el('input').props({ disabled: svc.computed(() => true), oninput: (event) => event.currentTarget.value });
  el('canvas').ref((node) => expectTypeOf(node).toEqualTypeOf<HTMLCanvasElement>());
  el('circle').ref((node) => expectTypeOf(node).toEqualTypeOf<SVGCircleElement>());
  // @ts-expect-error: a div cannot be disabled
  el('div').props({ disabled: true });
  // @ts-expect-error: no such tag
  el('dvi');
  expectTypeOf(svc.mount(el('p')()).element).toEqualTypeOf<HTMLElement>();
  compose(createElModule(createMemoryAdapter()))
    .el('sprite')
    .ref((node) => expectTypeOf(node).toEqualTypeOf<MemoryNode>());
});

test('a portable component runs on any adapter', () => {
  const Counter = ({ el }: { el: ElFactory }) => el('button').props({ disabled: true })('+');
  Counter(compose(createElModule(createDOMAdapter())));
  Counter(compose(createElModule(createMemoryAdapter())));
});

// @vitest-environment happy-dom
import {
  BatchModule,
  ComputedModule,
  compose,
  createDOMAdapter,
  createElModule,
  createMemoryAdapter,
  createRoot,
  defineCapability,
  defineModule,
  EffectModule,
  effect,
  MapModule,
  MatchModule,
  MountModule,
  mount,
  onCleanup,
  ResourceModule,
  SignalModule,
  type SignalsSvc,
  signal,
} from 'haversack';
import { defineStore } from 'haversack/store';
import { describe, expect, it, vi } from 'vitest';
import { settle } from '../view/testing/hosts';

const signals = () => compose(SignalModule, ComputedModule, EffectModule, BatchModule);

describe('modules', () => {
  function logged(log: string[], name: string, dependencies: any[] = []) {
    return defineModule({
      name,
      dependencies,
      init: () => log.push(`init ${name}`),
      create: (given) => {
        log.push(`create ${name}(${Object.values(given)})`);
        return name.toUpperCase();
      },
      destroy: (_, value) => log.push(`destroy ${value}`),
    });
  }

  it('makes transitive dependencies once, in order, and destroys them in reverse, once', () => {
    const log: string[] = [];
    const http = logged(log, 'http');
    const svc = compose(logged(log, 'api', [logged(log, 'cache', [http]), http]), http);
    expect(svc.cache).toBe('CACHE');
    expect(log.splice(0)).toEqual([
      'init http',
      'create http()',
      'init cache',
      'create cache(HTTP)',
      'init api',
      'create api(CACHE,HTTP)',
    ]);
    svc.dispose();
    svc.dispose();
    expect(log).toEqual(['destroy API', 'destroy CACHE', 'destroy HTTP']);
  });

  it('destroys the others when one fails to be made or to be destroyed', () => {
    const log: string[] = [];
    const fail = () => {
      throw new Error('bad');
    };
    expect(() => compose(logged(log, 'a'), defineModule({ name: 'b', create: fail }))).toThrow('bad');
    expect(compose(logged(log, 'c'), defineModule({ name: 'd', create: () => 1, destroy: fail })).dispose).toThrow(
      'bad',
    );
    expect(log.filter((line) => line.startsWith('destroy'))).toEqual(['destroy A', 'destroy C']);
  });

  it('names a cycle, a clash and what is no module, before making anything', () => {
    const [log, needs] = [[] as string[], [] as any[]];
    const a = logged(log, 'a', needs);
    needs.push(logged(log, 'b', [a]));
    expect(() => compose(logged(log, 'top', [a]))).toThrow('cycle: a → b → a.');
    expect(() => compose(logged(log, 'x'), logged(log, 'y', [logged(log, 'x')]))).toThrow(
      '"x" is taken by another module',
    );
    expect(() => compose(logged(log, 'dispose'))).toThrow("the service's own method");
    expect(() => compose(logged(log, 'z', [undefined]))).toThrow('A dependency of "z" is not a module');
    expect(log).toEqual([]);
  });

  it('takes names that a function has too', () => {
    const svc = compose(logged([], 'name'), logged([], 'length'));
    expect([svc.name, svc.length]).toEqual(['NAME', 'LENGTH']);
  });
});

describe('behaviours', () => {
  const counter =
    ({ signal, computed }: SignalsSvc) =>
    (initial = 0) => {
      const count = signal(initial);
      return { count, doubled: computed(() => count() * 2), increment: () => count(count() + 1) };
    };

  it('get the service, by a call or by use, and make separate instances', () => {
    const svc = signals();
    const { use } = svc;
    const [a, b] = [svc(counter)(10), use(counter)()];
    a.increment();
    expect([a.doubled(), b.doubled(), svc() === svc]).toEqual([22, 0, true]);
  });

  it('may take props beside the service', () => {
    expect(signals().use(({ signal }, props: { start: number }) => signal(props.start))({ start: 4 })()).toBe(4);
  });

  it('may return a getter, which stays live', () => {
    const [count, seen] = [signal(1), [] as number[]];
    const doubled = signals()(() => () => count() * 2);
    effect(() => seen.push(doubled()));
    count(2);
    expect(seen).toEqual([2, 4]);
  });
});

describe('a service', () => {
  it('shares the scheduler, and ends only its own effects', () => {
    const [a, b, log] = [signals(), signals(), [] as string[]];
    const count = a.signal(0);
    a.effect(() => log.push(`a${count()}`));
    b.effect(() => log.push(`b${count()}`));
    b.batch(() => [count(1), count(2)]);
    a.dispose();
    count(3);
    a.effect(() => log.push('too late'));
    expect(log).toEqual(['a0', 'b0', 'a2', 'b2', 'b3']);
  });

  it('ends an effect made under another owner with whichever ends first', () => {
    for (const first of [0, 1]) {
      const [svc, ended] = [signals(), vi.fn()];
      const stop = createRoot((dispose) => {
        svc.effect(() => ended);
        return dispose;
      });
      [stop, svc.dispose][first]!();
      expect(ended).toHaveBeenCalledOnce();
    }
  });

  it('ends a nested effect when the outer one reruns', () => {
    const [svc, ended] = [signals(), vi.fn()];
    const count = svc.signal(0);
    svc.effect(() => [count(), svc.effect(() => ended)]);
    count(1);
    expect(ended).toHaveBeenCalledOnce();
  });

  it('has its own stores and capabilities, also for a factory called elsewhere', () => {
    const useCart = defineStore('composed-cart', { state: () => ({ count: 0 }) });
    const Name = defineCapability<string>('Name');
    const [a, b] = [signals(), signals()];
    Name.install('page');
    a(() => [useCart().count(5), Name.install('a')]);
    const read = () => () => [useCart().count(), Name.use()];
    expect([a(read)(), createRoot(() => a(read)()), b(read)(), read()()]).toEqual([
      [5, 'a'],
      [5, 'a'],
      [0, 'page'],
      [0, 'page'],
    ]);
  });

  it('aborts its resources, and ends its effects before any destroy hook', () => {
    const log: string[] = [];
    const svc = compose(
      ResourceModule,
      EffectModule,
      defineModule({ name: 'db', create: () => 1, destroy: () => log.push('destroy') }),
    );
    svc.resource((signal) => new Promise(() => signal.addEventListener('abort', () => log.push('abort'))));
    svc.effect(() => onCleanup(() => log.push('cleanup')));
    svc.dispose();
    expect(log).toEqual(['cleanup', 'abort', 'destroy']);
  });
});

describe('view modules', () => {
  const Sites = (svc: any) => {
    const { el, map, match, resource } = svc;
    const sites = resource(async () => [{ name: 'north' }, { name: 'south' }]);
    return el('ul')(
      match(sites, (now: any) => (now.status === 'ready' ? map(now.value, (site: any) => el('li')(site.name)) : '…')),
    );
  };
  const withAdapter = (adapter: any) =>
    compose(MountModule, createElModule(adapter), MapModule, MatchModule, ResourceModule)();

  it('render one portable component to either host', async () => {
    const [dom, memory] = [createDOMAdapter(), createMemoryAdapter()].map(withAdapter);
    const [a, b] = [dom!.mount(dom!(Sites)).element, memory!.mount(Sites(memory)).element as any];
    document.body.append(a);
    await settle();
    expect([a.outerHTML, b.tag, b.textContent]).toEqual(['<ul><li>north</li><li>south</li></ul>', 'ul', 'northsouth']);
    dom!.dispose();
    expect(a.isConnected).toBe(false);
  });

  it("mount to the DOM by default, and a service's views mix with JSX", () => {
    expect(compose(MountModule).mount(<p />).element.localName).toBe('p');
    const { el } = compose(createElModule(createDOMAdapter()));
    expect(mount(<p>{el('b')(<i />)}</p>).element.innerHTML).toBe('<b><i></i></b>');
  });
});

// @vitest-environment happy-dom
import { createRoot, defineCapability, For, onCleanup, signal, withCapability } from 'haversack';
import { expect, it, vi } from 'vitest';
import { onEachHost } from '../view/testing/hosts';

it('names a capability that is missing, or gives null', () => {
  const Logger = defineCapability<string>('Logger');
  expect(() => Logger.use()).toThrow('"Logger" is not provided');
  expect(Logger.tryUse()).toBeNull();
});

it('removes exactly the installation that a disposer belongs to, once', () => {
  const Level = defineCapability<number>('Level');
  const [first, second, third] = [0, 1, 0].map(Level.install);
  first!();
  first!();
  expect(Level.use()).toBe(0);
  third!();
  expect(Level.use()).toBe(1);
  second!();
  expect(Level.tryUse()).toBeNull();
});

it('provides for an owner or for a function', () => {
  const Name = defineCapability<string>('Name');
  expect(Name.provide('outer', () => [Name.provide('inner', Name.use), Name.use()])).toEqual(['inner', 'outer']);
  createRoot(() => {
    Name.provide('root');
    expect(Name.use()).toBe('root');
  });
  expect(Name.tryUse()).toBeNull();
  expect(() => Name.provide('nowhere')).toThrow('needs an owner');
});

onEachHost((host) => {
  it("reaches a subtree's later children and listeners, and nothing outside it", () => {
    const [Name, rows, heard] = [defineCapability<string>('Name'), signal<number[]>([]), vi.fn()];
    const Label = () => <p onClick={() => heard(Name.use())}>{Name.use()}</p>;
    Name.install('app');
    host.show([withCapability(Name, 'scoped', <For each={rows}>{() => <Label />}</For>), <Label />]);
    rows.set([1]);
    host.fire(host.find('p'), 'click');
    expect([host.html(), heard.mock.calls]).toEqual(['<p>scoped</p><p>app</p>', [['scoped']]]);
  });

  it("makes a mount's caps in order, for that view alone, and ends them with it", () => {
    const [Base, Url, closed] = [defineCapability<string>('Base'), defineCapability<string>('Url'), vi.fn()];
    const makeUrl = () => {
      onCleanup(closed);
      return `${Base.use()}/sites`;
    };
    const app = host.mount(() => Url.use(), {
      caps: [
        [Base, () => '/api'],
        [Url, makeUrl],
      ],
    });
    expect([host.text(), Url.tryUse()]).toEqual(['/api/sites', null]);
    app.dispose();
    expect(closed).toHaveBeenCalledOnce();
  });
});

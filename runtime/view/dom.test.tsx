// @vitest-environment happy-dom
import { createRoot, effect, mount, Show, signal, type View } from 'haversack';
import { afterEach, describe, expect, it, vi } from 'vitest';

afterEach(() => {
  document.body.replaceChildren();
  vi.restoreAllMocks();
});

const show = (view: View) => mount(view, document.body).element as any;
const html = () => document.body.innerHTML;

describe('props', () => {
  it('sets and removes attributes, spelling out booleans where false has a meaning', () => {
    const on = signal(true);
    show(<button type="button" disabled={on} aria-pressed={on} title={() => (on() ? 't' : null)} tabIndex={0} />);
    expect(html()).toBe('<button type="button" disabled="" aria-pressed="true" title="t" tabindex="0"></button>');
    on.set(false);
    expect(html()).toBe('<button type="button" aria-pressed="false" tabindex="0"></button>');
  });

  it('sets value and checked as state, over what a person did', () => {
    const [text, ticked] = [signal<string | undefined>('a'), signal(false)];
    const [input, box] = [show(<input value={text} />), show(<input type="checkbox" checked={ticked} />)];
    input.value = 'typed';
    text.set(undefined);
    ticked.set(true);
    expect([input.value, box.checked]).toEqual(['', true]);
  });

  it("picks a select's value among options that come later", () => {
    const names = signal<string[]>([]);
    const select = show(<select value="b">{() => names().map((name) => <option value={name}>{name}</option>)}</select>);
    names.set(['a', 'b', 'c']);
    expect(select.value).toBe('b');
  });

  it('takes classes as text, lists and switches', () => {
    const on = signal(true);
    const [p, b] = [show(<p class={['a', false, { b: on, c: 0 }]} />), show(<b className={() => on() && 'x'} />)];
    expect([p.className, b.className]).toEqual(['a b', 'x']);
    on.set(false);
    expect([p.className, b.hasAttribute('class')]).toEqual(['a', false]);
  });

  it('takes styles as text or declarations, and drops those that go', () => {
    const size = signal<string | null>('2px');
    const style = signal<any>({ fontSize: size, '--myGap': 0 });
    const p = show(<p style={style} />);
    expect(p.style.cssText).toBe('font-size: 2px; --myGap: 0;');
    size.set(null);
    expect(p.style.cssText).toBe('--myGap: 0;');
    style.set('color: red');
    expect(p.style.cssText).toBe('color: red;');
    style.set({ top: '1px' });
    expect(p.style.cssText).toBe('top: 1px;');
  });

  it('sets any property through prop:', () => {
    const rows = [1];
    expect(show(<my-grid prop:rows={rows} />).rows).toBe(rows);
  });

  it('draws SVG in its namespace, also from later views, and HTML inside foreignObject', () => {
    const on = signal(false);
    const svg = show(
      <svg viewBox="0 0 1 1" role="presentation">
        <Show when={on}>
          <a href="#top">top</a>
        </Show>
        <foreignObject>
          <p />
        </foreignObject>
      </svg>,
    );
    on.set(true);
    expect(['a', 'p'].map((tag) => svg.querySelector(tag).namespaceURI)).toEqual([
      'http://www.w3.org/2000/svg',
      'http://www.w3.org/1999/xhtml',
    ]);
    expect(svg.getAttribute('viewBox')).toBe('0 0 1 1');
  });
});

describe('events', () => {
  it('takes either spelling and custom names, until disposal', () => {
    const log: string[] = [];
    const note = (event: Event) => log.push(event.type);
    const app = mount(<input onKeyDown={note} onclick={note} on:myEvent={note} />);
    const { element } = app;
    for (const type of ['keydown', 'click', 'myEvent']) element.dispatchEvent(new Event(type));
    app.dispose();
    element.click();
    expect(log).toEqual(['keydown', 'click', 'myEvent']);
  });

  it('does not batch a handler, nor lend its reads to an effect that fires it', () => {
    const count = signal(0);
    let drawn = '';
    const onClick = () => {
      count.set(count() + 1);
      drawn = html();
    };
    const button = show(
      <button type="button" onClick={onClick}>
        {count}
      </button>,
    );
    button.click();
    expect(drawn).toContain('>1<');
    effect(() => button.click());
    expect(count()).toBe(2);
  });
});

describe('mount', () => {
  it('takes a DOM node as a child', () => {
    show(<p>{document.createElement('hr')}</p>);
    expect(html()).toBe('<p><hr></p>');
  });

  it('with no container gives the one node, or a fragment that stays live', () => {
    const count = signal(0);
    expect(mount(<p />).element.localName).toBe('p');
    const app = mount([<hr />, () => <b>{count()}</b>]);
    document.body.append(app.element);
    count.set(1);
    expect(html()).toBe('<hr><b>1</b>');
    app.dispose();
    expect(document.body.childNodes.length).toBe(0);
  });

  it('ends with its owner, and removes only its own nodes', () => {
    document.body.append('kept');
    createRoot((dispose) => [show(<p />), dispose()]);
    expect(html()).toBe('kept');
  });

  it('names a container that was not found', () => {
    expect(() => mount(<p />, document.querySelector('#none'))).toThrow('got null for a container');
  });
});

describe('text stays text', () => {
  const hostile = '"><img src=x onerror=alert(1)>';

  it('in content and attributes', () => {
    const p = show(
      <p title={hostile}>
        {hostile}
        {() => hostile}
      </p>,
    );
    expect([p.children.length, p.title, p.textContent]).toEqual([0, hostile, hostile + hostile]);
  });

  it.each(['innerHTML', 'prop:outerHTML', 'srcDoc', 'onclick', 'ONerror'])('by refusing text in %s', (name) => {
    expect(() => show(<div {...{ [name]: hostile }} />)).toThrow(expect.objectContaining({ code: 'view/unsafe' }));
  });

  it('by refusing scripts, and data that looks like an element', () => {
    const Tag = 'SCRIPT' as any;
    expect(() => show(<Tag>{hostile}</Tag>)).toThrow('<script>');
    expect(() => show(JSON.parse('{"type":"img","props":{}}'))).toThrow('Cannot show a value of type Object');
  });

  const urls = ['javascript:alert(1)', ' \u0001JaVaScRiPt:x', 'java\nscr\tipt:x', new URL('javascript:x')];
  it.each(['href', 'src', 'formAction', 'action', 'data', 'xlink:href', 'to'])(
    'by refusing a script URL in %s',
    (name) => {
      const log = vi.spyOn(console, 'error').mockImplementation(() => {});
      const url = signal<unknown>('');
      const element = show(<my-link {...{ [name]: url }} />);
      for (const bad of urls) {
        url.set('/search?q=a;javascript:');
        expect(element.getAttribute(name)).toBe('/search?q=a;javascript:');
        url.set(bad);
        expect(element.attributes.length).toBe(0);
      }
      expect(log.mock.calls.map(([error]) => error.code)).toEqual(urls.map(() => 'view/unsafe'));
    },
  );
});

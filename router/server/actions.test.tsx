import { unflatten } from 'devalue';
import { defineFormAction, page, redirect } from 'haversack/router';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { ORIGIN, setUp } from './testing/client';

function contact(handler: (data: FormData, context: any) => unknown, options = {}) {
  const send = defineFormAction(handler);
  const view = () => (
    <form method="POST" action={send}>
      <input name="name" />
      <input name="password" type="password" />
      <textarea name="note" />
      <input type="checkbox" name="urgent" checked />
      <select name="kind">
        <option>a</option>
        <option>b</option>
      </select>
      <p>{() => JSON.stringify(send.result)}</p>
    </form>
  );
  return setUp({
    pages: [page('/contact/:desk', { view, revalidate: { maxAge: 1e6 } })],
    actions: { send, other: 1 },
    ...options,
  });
}
const TO = '/contact/7?lang=en&__action=send';

describe('without JavaScript', () => {
  it('posts, redirects, and shows the result once and to that visitor alone', async () => {
    const { get, post, submit } = contact((data, { params }) => ({ saved: `${data.get('name')}${params.desk}` }));
    expect((await get('/contact/7?lang=en')).body).toContain('action="?lang=en&amp;__action=send"');
    const answer = await post(TO, { name: 'n' });
    expect([answer.status, answer.headers.get('location')]).toEqual([303, '/contact/7?lang=en']);
    const shown = await submit(TO, { name: 'n' });
    expect(shown.body).toContain('<p>{&quot;saved&quot;:&quot;n7&quot;}</p>');
    expect(shown.body).toContain('<input name="name">');
    expect(shown.headers.get('set-cookie')).toContain('Max-Age=0');
    expect((await get('/contact/7?lang=en')).body).toContain('<p></p>');
  });

  it('puts what was typed back after a failure, but no password', async () => {
    const { post, submit } = contact(() => ({ error: 'No' }));
    const fields = {
      name: '"><b>',
      password: 'hunter2',
      new_pw: 'hunter2',
      secretary: 'kept',
      note: 'long',
      kind: 'b',
    };
    const { body, text } = await submit(TO, fields);
    expect(body!.replaceAll(' data-hv-typed=""', '')).toContain(
      '<input name="name" value="&quot;&gt;&lt;b&gt;"><input name="password" type="password"><textarea name="note">long</textarea><input type="checkbox" name="urgent"><select name="kind"><option>a</option><option selected="">b</option></select>',
    );
    const cookie = /=([\w-]+)/.exec((await post(TO, fields)).headers.get('set-cookie')!)![1]!;
    expect(text + Buffer.from(cookie, 'base64url')).not.toContain('hunter2');
    expect(Buffer.from(cookie, 'base64url').toString()).toContain('kept');
  });

  it('answers with the page itself where the text is too long for a cookie, or the handler throws', async () => {
    const note = 'x'.repeat(50_000);
    expect(await contact(() => ({ error: 'No' })).post(TO, { note })).toMatchObject({
      status: 422,
      body: expect.stringContaining(note),
    });
    const { post, onError } = contact(() => Promise.reject(new Error('down')));
    expect(await post(TO, { note: 'kept' })).toMatchObject({
      status: 500,
      body: expect.stringContaining('>kept</textarea>'),
    });
    expect(onError).toHaveBeenCalledOnce();
  });

  it('follows a redirect with the cookies that the handler set, and invalidates', async () => {
    const { get, post } = contact(async (_, { headers, invalidate }) => {
      headers.append('set-cookie', 'user=a');
      await invalidate('/contact/8');
      return redirect('/contact/8');
    });
    await get('/contact/8');
    const { status, headers } = await post(TO, {});
    expect([status, headers.get('location'), headers.get('set-cookie')]).toEqual([303, '/contact/8', 'user=a']);
    expect((await get('/contact/8')).cache).toBe('miss');
  });

  it('passes over a cookie that is not its own', async () => {
    for (const value of ['x', Buffer.from('[[1,2,3,3],"/contact/7","send",7]').toString('base64url')]) {
      expect(
        (await contact(() => 1).get('/contact/7', { headers: { cookie: `haversack-posted=${value}` } })).status,
      ).toBe(200);
    }
  });
});

describe('refusals', () => {
  it.each([
    [403, { origin: 'http://other.test' }],
    [403, { origin: 'null' }],
    [403, { 'sec-fetch-site': 'same-site' }],
    [415, { 'content-type': 'text/plain' }],
    [400, { 'content-type': 'multipart/form-data; boundary=x' }],
    [413, { 'content-length': '2000000' }],
  ])('%i for %j', async (status, headers) => {
    const handler = vi.fn();
    expect([(await contact(handler).post(TO, { a: '1' }, headers)).status, handler.mock.calls]).toEqual([status, []]);
  });

  it('lets its own and listed origins through, and knows only its own actions', async () => {
    const { post } = contact(() => 1, { origins: ['http://partner.test'] });
    for (const origin of [ORIGIN, 'http://partner.test']) expect((await post(TO, {}, { origin })).status).toBe(303);
    for (const name of ['other', 'constructor'])
      expect((await post(`/contact/7?__action=${name}`, {})).status).toBe(404);
  });

  it('stops reading an endless body at the limit', async () => {
    let sent = 0;
    const body = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(++sent && 100)) });
    const init = {
      method: 'POST',
      body,
      duplex: 'half',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    };
    const { status, text } = await contact(() => 1, { maxBodyBytes: 1000 }).get(TO, init);
    expect([status, text, sent < 20]).toEqual([413, 'The form is over the limit of 1000 bytes.', true]);
  });

  it('names two actions that share a name', () => {
    const actions = [1, 2].map(() => defineFormAction(() => 1, { name: 'save' }));
    expect(() => setUp({ pages: [], actions })).toThrow('Two form actions are named "save"');
  });
});

describe('a schema', () => {
  async function parse(schema: any, fields: string) {
    const { post } = setUp({ pages: [], actions: { save: defineFormAction((value) => ({ value }), { schema }) } });
    return unflatten(JSON.parse((await post('/?__action=save', fields, { 'x-haversack-action': '1' })).text).result);
  }

  it('gets numbers, booleans, dates, lists and nested objects from the texts', async () => {
    const schema = z.object({
      zip: z.string(),
      count: z.number().int(),
      lit: z.boolean(),
      shut: z.boolean(),
      day: z.date(),
      sizes: z.array(z.number()),
      tags: z.array(z.string()),
      site: z.object({ note: z.string() }),
      rows: z.array(z.object({ n: z.number() })),
      mail: z.email().optional(),
      depth: z.number().optional(),
    });
    const { value } = await parse(
      schema,
      'zip=007&count=3&lit=on&day=2026-02-28&sizes=1.5&site.note=&rows.0.n=1&rows.1.n=2&mail=&depth=',
    );
    expect(value).toEqual({
      zip: '007',
      count: 3,
      lit: true,
      shut: false,
      day: new Date('2026-02-28'),
      sizes: [1.5],
      tags: [],
      site: { note: '' },
      rows: [{ n: 1 }, { n: 2 }],
    });
  });

  it.each<[string, any]>([
    ['Zod 4', z],
    ['Zod 3', z3],
  ])('of %s gets each text as the kind of its field, behind a catch and in a union too', async (_, z) => {
    const schema = z.object({
      count: z.number().catch(0),
      agreed: z.literal(true),
      limit: z.union([z.number(), z.literal('none')]),
      code: z.union([z.string(), z.number()]),
      big: z.bigint(),
      sizes: z.set(z.number()),
      point: z.tuple([z.number(), z.boolean()]),
      stock: z.record(z.string(), z.number().catch(0)),
      way: z.discriminatedUnion('v', [
        z.object({ v: z.literal(1) }),
        z.object({ v: z.literal(2), n: z.number().catch(0) }),
      ]),
    });
    const fields =
      'count=7&agreed=on&limit=5&code=007&big=9007199254740993&sizes=1&point.0=2&point.1=on&stock.a=3&way.v=2&way.n=4';
    expect((await parse(schema, fields)).value).toEqual({
      count: 7,
      agreed: true,
      limit: 5,
      code: '007',
      big: 9007199254740993n,
      sizes: new Set([1]),
      point: [2, true],
      stock: { a: 3 },
      way: { v: 2, n: 4 },
    });
  });

  it('gives errors by field, and never makes a blank or a wrong text into a value', async () => {
    const schema = z.object({
      name: z.string().min(1, 'Name it'),
      a: z.number(),
      b: z.coerce.number(),
      c: z.number(),
      day: z.date(),
    });
    const { error, errors } = await parse(schema, 'name=&a=&b=&c=0x10&day=2026-02-30');
    expect([Object.keys(errors), errors.name]).toEqual([['name', 'a', 'b', 'c', 'day'], ['Name it']]);
    expect(error).toContain('name: Name it');
  });

  it('takes literals, a null and a checkbox with a hidden twin, and keeps a blank row in its place', async () => {
    const schema = z.object({
      agreed: z.literal(true),
      size: z.union([z.literal(1), z.literal(2)]),
      depth: z.number().nullable(),
      lit: z.boolean(),
    });
    expect((await parse(schema, 'agreed=on&size=2&depth=&lit=false&lit=on')).value).toEqual({
      agreed: true,
      size: 2,
      depth: null,
      lit: true,
    });
    const rows = z.object({ rows: z.array(z.object({ a: z.string().min(1) })), tags: z.array(z.string().min(1)) });
    expect(Object.keys((await parse(rows, 'rows.0.a=&rows.1.a=b&tags=a&tags=&tags=c')).errors)).toEqual([
      'rows.0.a',
      'tags.1',
    ]);
  });

  it.each<[any, string, string]>([
    [z.iso.datetime(), '2025-01-02T10:00', '2025-01-02T10:00:00.000Z'],
    [z.iso.datetime({ precision: 0 }), '2025-01-02T10:00', '2025-01-02T10:00:00Z'],
    [z.iso.datetime({ offset: true }), '2025-01-02T10:00:00%2B02:00', '2025-01-02T10:00:00+02:00'],
    [z.iso.datetime({ local: true }), '2025-01-02T10:00', '2025-01-02T10:00'],
    [z.iso.time({ precision: 0 }), '10:00', '10:00:00'],
    [z3.string().datetime(), '2025-01-02T10:00', '2025-01-02T10:00:00.000Z'],
  ])('reads the text of a time control as its format asks (%#)', async (at, text, value) => {
    const schema = ('_zod' in at ? z : (z3 as any)).object({ at });
    expect((await parse(schema, `at=${text}`)).value).toEqual({ at: value });
    expect(Object.keys((await parse(schema, 'at=2025-02-30T10:00')).errors)).toEqual(['at']);
  });

  it('is not a way into prototypes', async () => {
    await parse(z.object({}), '__proto__.polluted=1&constructor.prototype.polluted=1');
    expect(({} as any).polluted).toBeUndefined();
  });
});

import { createFormFromSchema } from 'haversack/forms/zod';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z4 from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';

const create = (schema: unknown): any => createFormFromSchema(schema as any);
const reject = () => Promise.reject(new Error('Offline'));

async function expectShownAndHandled(form: any) {
  const unhandled = vi.fn();
  process.on('unhandledRejection', unhandled);
  onTestFinished(() => void process.off('unhandledRejection', unhandled));
  expect(await form.submit(() => {})).toBe(false);
  await new Promise((resolve) => setTimeout(resolve));
  expect(Object.values(form.errors()).flat()).toContain('Offline');
  expect(unhandled).not.toHaveBeenCalled();
}

describe.each<[string, any]>([
  ['Zod 4', z4],
  ['Zod 3', z3],
])('%s', (_name, z) => {
  it.each<[string, () => unknown]>([
    ['refine', () => z.object({ a: z.string().refine(reject) })],
    ['superRefine', () => z.object({ a: z.string().superRefine(async () => reject()) })],
    ['transform', () => z.object({ a: z.string().transform(reject) })],
    ['an object', () => z.object({ a: z.string() }).refine(reject)],
    ['a field under a rule', () => z.object({ a: z.lazy(() => z.string().refine(reject)) }).refine(() => true)],
    ['a row', () => z.object({ a: z.array(z.string().refine(reject)).min(1).default(['x']) })],
  ])('shows a rejection from %s, and leaves none unhandled', (_where, schema) =>
    expectShownAndHandled(create(schema())),
  );

  it('shows what a transform throws on its field, until the text is whole', async () => {
    const form = create(z.object({ link: z.string().transform((text: string) => new URL(text).host) }).refine(Boolean));
    form.fields.link.value.set('http');
    expect(form.errors()).toEqual({ link: [expect.stringContaining('Invalid URL')] });
    form.fields.link.value.set('https://example.org/a');
    const handler = vi.fn();
    await form.submit(handler);
    expect(handler).toHaveBeenCalledWith({ link: 'example.org' });
  });

  it("shows what an object's own rule throws", () => {
    const form = create(z.object({ link: z.string() }).refine(({ link }: any) => new URL(link)));
    expect(form.errors()).toEqual({ '': [expect.stringContaining('Invalid URL')] });
  });
});

it('leaves no rejection of zod/mini unhandled', () =>
  expectShownAndHandled(create(mini.object({ a: mini.string().check(mini.refine(reject)) }))));

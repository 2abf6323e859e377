import { defineCollection } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { expect, it } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';
import type { Model } from './collection';
import { toCsv } from './export';

const mail = (zod: any) => zod.optional(zod.object({ host: zod.string(), password: zod.string() }));
const user = (zod: any) => zod.object({ id: zod.string(), password: zod.string(), mail: mail(zod) });

it.each([user(z).refine(Boolean), user(mini), user(z3).refine(Boolean)])(
  'exports no password column (%#)',
  (schema) => {
    const model = defineCollection({
      name: 'users',
      schema,
      source: createRestSource<any>(createHttpClient(), 'users'),
    });
    const records = [{ id: 'u', password: 'a', mail: { host: 'h', password: 'b' } }];
    expect(toCsv(model as Model, records, 'en')).toBe('\ufeffid,mail.host\r\nu,h\r\n');
  },
);

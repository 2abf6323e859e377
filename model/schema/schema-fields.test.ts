import { getSchemaFields } from 'haversack/forms/zod';
import { expect, test } from 'vitest';
import * as z from 'zod';

test('fields are described in order, with only what applies', () => {
  const schema = z.object({
    code: z.string().length(3).regex(/^\w+$/).meta({ title: 'Code' }).optional(),
    old: z.string().email(),
    site: z.url().describe('Home page').nullable(),
    count: z.int().min(1).lt(10),
    crew: z.array(z.object({ role: z.enum(['pilot', 'guest']).default('guest') })).min(1),
  });
  const role = { key: 'role', label: 'Role', type: 'enum', required: false, options: ['pilot', 'guest'] };
  expect(getSchemaFields(schema)).toStrictEqual([
    { key: 'code', type: 'string', required: false, label: 'Code', constraints: { min: 3, max: 3, pattern: /^\w+$/ } },
    { key: 'old', label: 'Old', type: 'string', required: true, format: 'email' },
    { key: 'site', label: 'Site', type: 'string', required: false, format: 'url', description: 'Home page' },
    {
      key: 'count',
      label: 'Count',
      type: 'number',
      required: true,
      constraints: { min: 1, exclusiveMax: 10, step: 1 },
    },
    {
      key: 'crew',
      label: 'Crew',
      type: 'array',
      required: true,
      constraints: { min: 1 },
      item: { key: '', label: '', type: 'object', required: true, children: [role] },
    },
  ]);
});

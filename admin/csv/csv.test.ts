import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { exportCsv, importCsv } from 'haversack/admin';
import Papa from 'papaparse';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';

const Site = z.object({
  zip: z.string().regex(/^\d{5}$/),
  name: z.string().meta({ title: 'Site name' }),
  area: z.number(),
  opened: z.date(),
  lit: z.boolean(),
  kind: z.enum(['grass', 'paved']).optional(),
});
const ROWS = [
  { zip: '00501', name: 'Café “Nord” – €', area: 1234.5, opened: new Date('2024-02-01'), lit: true, kind: 'grass' },
  { zip: '10001', name: 'South, Upper', area: -2.125, opened: new Date('2024-12-25'), lit: false },
];
const CLEAN =
  'zip,name,area,opened,lit,kind\n00501,Café “Nord” – €,1234.5,2024-02-01,true,grass\n10001,"South, Upper",-2.125,2024-12-25,false,\n';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const dates = (a: string, b: string) => CLEAN.replace('2024-02-01', a).replace('2024-12-25', b);
const separated = (by: string) => Papa.unparse(Papa.parse(CLEAN.trim()).data, { delimiter: by });
const western = (text: string) =>
  Buffer.from(
    text.replace(/[“”–€]/g, (mark) => '\x93\x94\x96\x80'['“”–€'.indexOf(mark)]!),
    'latin1',
  );
const one = async (field: z.ZodType, cells: string, options = {}) => {
  const { rows, errors } = await importCsv(
    `a;b\n${cells
      .split('|')
      .map((cell) => `${cell};x`)
      .join('\n')}`,
    z.object({ a: field, b: z.string() }),
    options,
  );
  return [...rows.map(({ a }) => a), ...errors.map(({ code }) => code)];
};

describe('a file as people save it gives the same rows', () => {
  it.each<[string, any]>([
    ['clean', Buffer.from(CLEAN)],
    ['as a Blob', new Blob([CLEAN])],
    ['with a byte-order mark and CRLF', Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
    ['with mixed line ends', CLEAN.replace('\n', '\r').replace('\n', '\r\n')],
    ['in UTF-16', utf16(`\ufeff${separated('\t')}`)],
    ['in UTF-16, big-endian and unmarked', utf16(CLEAN).swap16()],
    ['in Windows-1252', western(CLEAN)],
    ['with semicolons and decimal commas', separated(';').replace('1234.5', '1.234,5').replace('-2.125', '-2,125')],
    ["with Excel's sep line", `sep=|\n${separated('|')}`],
    ['with grouped numbers and currency', CLEAN.replace('1234.5', '"$1,234.50"').replace('-2.125', '(2.125)')],
    ['with days first', dates('01.02.2024', '25/12/2024')],
    ['with months first', dates('2/1/2024 12:00 AM', '12/25/2024')],
    ["with months' names", dates('1-Feb-2024', '"Wednesday, December 25th, 2024"')],
    [
      'with other headers, words and spaces',
      CLEAN.replace('zip,name,area', ' ZIP ,Site  Name,"Area "')
        .replace('true,grass', 'Yes , GRASS')
        .replace('false', ''),
    ],
    ['with a title and blank rows', `Sites by area,,,,,\nname\n\n${CLEAN.replaceAll('\n', '\n,,,,,\n \n')}`],
    ['joined from two', CLEAN.replace('\n10001', '\nzip,name,area,opened,lit,kind\n10001')],
    ['with more columns, and a blank left off', CLEAN.replace(/^(?=.)/gm, 'x,').replace('false,', 'false')],
    ['with zeros protected by hand', CLEAN.replace('00501', "'00501").replace('10001', '"=""10001"""')],
  ])('%s', async (_, file) => {
    expect(await importCsv(file, Site)).toEqual({ rows: ROWS, errors: [] });
  });
});

describe('what could be read two ways', () => {
  it('is named, with its line and column', async () => {
    const { rows, errors } = await importCsv(dates('01/02/2024', '03/03/2024'), Site);
    expect([rows.length, errors]).toEqual([
      1,
      [
        {
          line: 2,
          column: 'opened',
          field: 'opened',
          value: '01/02/2024',
          code: 'csv/ambiguous-date',
          message: expect.stringContaining('the day or the month'),
        },
      ],
    ]);
  });

  it.each<[string, object, unknown[]]>([
    ['01/02/2024', { locale: 'en-US' }, ['2024-01-02']],
    ['01/02/2024|1. März 2024', { locale: 'de' }, ['2024-02-01', '2024-03-01']],
    ['13/01/2024|01/13/2024|01/02/2024', {}, ['2024-01-13', '2024-01-13', 'csv/ambiguous-date']],
    ['13/01/2024', { locale: 'en-US' }, ['csv/not-a-date']],
    [
      '25/12/24|45292|2024-02-30|20240229',
      {},
      ['2024-02-29', 'csv/ambiguous-date', 'csv/not-a-date', 'csv/not-a-date'],
    ],
  ])('the dates %s with %j', async (cells, options, expected) => {
    expect(await one(z.iso.date(), cells, options)).toEqual(expected);
  });

  it.each<[string, object, unknown[]]>([
    ['1,234|1.234|7', {}, [7, 'csv/ambiguous-number', 'csv/ambiguous-number']],
    ['1,234|1.234', { locale: 'de' }, [1.234, 1234]],
    ['1,234|1,000,000', {}, [1234, 1e6]],
    ['1.234|2.5', { locale: 'de' }, [2.5, 'csv/ambiguous-number']],
    [
      '1 234,5|1,5E+3|−3|5%|0x10|12345678901234567890|N/A',
      {},
      [1234.5, 1500, -3, 'csv/not-a-number', 'csv/not-a-number', 'csv/not-a-number', 'csv/invalid'],
    ],
  ])('the numbers %s with %j', async (cells, options, expected) => {
    expect(await one(z.number(), cells, options)).toEqual(expected);
  });

  it('takes an option whatever its case, accents and word separators, and nothing looser', async () => {
    const options = z.enum(['15 kg', '>5 years', 'C', 'in_progress', 'Café', 'zone 5', 'a=b', 'm2']);
    expect(await one(options, '15KG|> 5 Years|c|In Progress|in-progress|inProgress|CAFE|Zone-5')).toEqual([
      '15 kg',
      '>5 years',
      'C',
      'in_progress',
      'in_progress',
      'in_progress',
      'Café',
      'zone 5',
    ]);
    const others = '1.5 kg|1,5 kg|1-5 kg|1 5 kg|-15 kg|<5 years|5 years|C*|C-|(C)|zone -5|a≠b|m²';
    expect(await one(options, others)).toEqual(others.split('|').map(() => 'csv/invalid'));
  });

  it('does not take a point between tabs for decimals without evidence', async () => {
    const read = async (last: string, locale?: string) => {
      const file = `id\tv\na\t1.234\nb\t12.500\nc\t${last}`;
      const { rows, errors } = await importCsv(file, z.object({ id: z.string(), v: z.number() }), { locale });
      return [...rows.map(({ v }) => v), ...errors.map(({ message }) => message)];
    };
    const twice = (text: string) => [expect.stringContaining(text), expect.stringContaining(text)];
    expect(await read('980')).toEqual([980, ...twice("Name the file's locale")]);
    expect(await read('980', 'de')).toEqual([1234, 12_500, 980]);
    expect(await read('9.8')).toEqual([1.234, 12.5, 9.8]);
    expect(await read('9.8', 'de')).toEqual([9.8, ...twice('contradict the locale')]);
  });

  it('takes one currency sign off either end of a number, and no sign for cents', async () => {
    expect(await one(z.number(), '$5|5 €|-$5|$-5|($5)|$ (5)|(5 €)|5 €-')).toEqual([5, 5, -5, -5, -5, -5, -5, -5]);
    const others = '50¢|¢50|50￠|1$2|1€50|$5€|$$5|$';
    expect(await one(z.number(), others)).toEqual(others.split('|').map(() => 'csv/not-a-number'));
  });

  it('keeps the written day in a field that has no time', async () => {
    const cells = '2024-03-01T00:00:00+01:00|2024-03-01 23:30 -05:00|2024-03-01T23:00:00.000Z';
    expect(await one(z.iso.date(), cells)).toEqual(['2024-03-01', '2024-03-01', '2024-03-01']);
  });

  it('says that a column of dates contradicts the locale', async () => {
    const schema = z.object({ day: z.iso.date() });
    const message = expect.stringContaining('column contradicts the locale');
    expect(await importCsv('day\n25/02/2024\n01/02/2024\n03/03/2024', schema, { locale: 'en-US' })).toMatchObject({
      rows: [{ day: '2024-03-03' }],
      errors: [
        { line: 2, code: 'csv/not-a-date', message },
        { line: 3, code: 'csv/ambiguous-date', message },
      ],
    });
    expect(await one(z.iso.date(), '45/02/2024|01/02/2024', { locale: 'en-US' })).toEqual([
      '2024-01-02',
      'csv/not-a-date',
    ]);
  });

  it.each([
    ['en', 'Tuesday the 2nd of April, 2024|Tues. Apr 2 2024|on 2 April 2024 at 10:00|2 Apr 2024 (Tue)'],
    ['de', 'Dienstag, den 2. April 2024|Di., 2. Apr. 2024 um 10:00'],
    ['es', 'martes, 2 de abril de 2024|mar, 2 abr 2024'],
    ['fr', 'le mardi 2 avril 2024 à 10:00|mar. 2 avr. 2024'],
    ['pt', 'terça-feira, 2 de abril de 2024'],
    ['ru', 'вторник, 2 апреля 2024 г.'],
  ])('passes over weekdays, ordinals and connecting words in %s', async (locale, cells) => {
    expect(await one(z.iso.date(), cells, { locale })).toEqual(cells.split('|').map(() => '2024-04-02'));
  });

  it.each(['en', 'es'])('refuses a date with a second month, or an unknown word or sign, in %s', async (locale) => {
    const cells =
      '3 Mar - Apr 2024|Mar - Apr 3 2024|before 3 March 2024|by 3 March 2024|3 March 2024 BC|<3 March 2024|3 March 2024?';
    expect(await one(z.iso.date(), cells, { locale })).toEqual(cells.split('|').map(() => 'csv/not-a-date'));
  });

  it('keeps a zone, and takes a time with none as UTC', async () => {
    expect(await one(z.date(), '2024-01-02T03:04+02:00|2024-01-02 3:04:05 pm')).toEqual([
      new Date('2024-01-02T01:04Z'),
      new Date('2024-01-02T15:04:05Z'),
    ]);
  });
});

describe('faults', () => {
  it('are listed by the line on which the row starts, while the other rows are read', async () => {
    const file = `${CLEAN}1,"two\nlines",x,2024-01-01,maybe,\n\n20002,a,b,1,2024-01-01,no,grass\n30003,c,,2024-01-01,no\n40004,d,1,2024-01-01,no\n50005,e\n60006,"open`;
    const { rows, errors } = await importCsv(file, Site);
    expect(rows.map(({ zip }) => zip)).toEqual(['00501', '10001', '40004']);
    expect(errors.map(({ line, column, code }) => `${line} ${column} ${code}`)).toEqual([
      '4 area csv/not-a-number',
      '4 lit csv/not-a-boolean',
      '4 zip csv/invalid',
      '7 undefined csv/bad-row',
      '8 area csv/invalid',
      '10 undefined csv/bad-row',
      '11 undefined csv/bad-row',
    ]);
  });

  it.each<[string, any, string]>([
    ['csv/empty', '\ufeff\n ,\n', 'empty'],
    ['csv/missing-column', CLEAN.replace('area', 'size'), '“area”'],
    ['csv/ambiguous-column', CLEAN.replace('kind', 'area'), '2 columns'],
    ['csv/not-text', Buffer.from(`\ufeff${CLEAN}\0\0\0`), 'zero bytes'],
    ['csv/not-text', Buffer.from('PK\x03\x04\0\0'), 'workbook'],
    ['csv/encoding', Buffer.from('zip,name\n1,\xcc\xee\xf1\xea\xe2\xe0', 'latin1'), 'code page'],
    ['csv/encoding', Buffer.concat([Buffer.from(CLEAN), Buffer.from([0xe9])]), 'not valid UTF-8'],
    ['csv/too-large', { size: 2 ** 30, arrayBuffer: () => expect.unreachable() }, 'the limit is 20 MB'],
  ])('of the whole file give %s', async (code, file, message) => {
    expect(await importCsv(file, Site)).toMatchObject({
      rows: [],
      errors: [{ code, message: expect.stringContaining(message) }],
    });
  });
});

describe('quotes', () => {
  const Pair = z.object({ id: z.string(), v: z.string() });

  it.each([',', ';', '\t', '|'])('may have spaces before them, after %j', async (by) => {
    const file = 'id, "v"\na, "x"\n "b",  "x, y\nz" \nc,"p, ""q"", r"\nd, "so" it is\n'.replaceAll(',', by);
    const { rows, errors } = await importCsv(file, Pair);
    expect([rows.map(({ id, v }) => `${id} ${v}`), errors]).toEqual([
      ['a x', `b x${by} y\nz`, `c p${by} "q"${by} r`, 'd "so" it is'],
      [],
    ]);
  });

  it('may fill a cell by the million', async () => {
    const { rows } = await importCsv(`id,v\na, "${'""'.repeat(9e6)}"`, Pair);
    expect(rows[0]?.v.length).toBe(9e6);
  }, 30_000);

  it.each([
    ['id,v\na,"5 inch\nb,x\nc,y\nd,"z"\ne,w', ['e'], 2, 5],
    ['id,v\na,x\nb,"open\nc,y\n', ['a'], 3, 4],
    ['id,v\na,"5 inch\nb,6",x\nc,y', ['c'], 2, 3],
    ['id,v,"note\na,x,1\nb,y,2\n', [], 1, 3],
  ])('that swallow lines name them all in %j', async (file, ids, line, last) => {
    expect(await importCsv(file, Pair)).toMatchObject({
      rows: ids.map((id) => ({ id })),
      errors: [{ line, code: 'csv/bad-row', message: expect.stringContaining(`Lines ${line} to ${last} `) }],
    });
  });
});

it('leaves out a row of totals, but not an exported record that looks like one', async () => {
  const schema = z.object({ name: z.string(), city: z.string(), area: z.number() });
  expect(await importCsv('name,city,area\na,b,1\nTotal,,1', schema)).toMatchObject({
    rows: [{ name: 'a' }],
    errors: [{ line: 3 }],
  });
  const rows = [{ name: 'Total', city: '', area: 1 }];
  expect(await importCsv(exportCsv(rows, schema), schema)).toEqual({ rows, errors: [] });
});

it('takes chosen columns, an encoding and defaults', async () => {
  const file = Buffer.from('Export\nA,B,name\n1,\xcc\xee\xf1\xea\xe2\xe0,x', 'latin1');
  const schema = z.object({ id: z.string(), count: z.number(), city: z.string(), name: z.string().optional() });
  const options = {
    encoding: 'windows-1251',
    columns: { count: 0, city: 'b', name: null },
    defaults: () => ({ id: 'new' }),
  };
  expect(await importCsv(file, schema, options)).toEqual({
    rows: [{ id: 'new', count: 1, city: 'Москва' }],
    errors: [],
  });
});

it('reads 42,049 zip codes in slices, with their zeros, and can be stopped', async () => {
  const file = readFileSync('node_modules/vega-datasets/data/zipcodes.csv');
  const Zip = z.object({ zipCode: z.string().length(5), latitude: z.number(), city: z.string() });
  const onProgress = vi.fn();
  const { rows, errors } = await importCsv(file, Zip, { onProgress });
  expect([rows.length, rows[0], errors]).toEqual([
    42_049,
    { zipCode: '00501', latitude: 40.922326, city: 'Holtsville' },
    [],
  ]);
  expect([onProgress.mock.calls.length > 1, onProgress.mock.lastCall]).toEqual([true, [42_049, 42_049]]);
  await expect(importCsv(file, Zip, { signal: AbortSignal.abort() })).rejects.toThrow('aborted');
});

describe('export', () => {
  const Everything = z.object({
    text: z.string(),
    note: z.string().optional(),
    either: z.string().nullish(),
    size: z.number(),
    depth: z.number().nullable(),
    on: z.boolean().optional(),
    at: z.date(),
    kind: z.enum(['=a', 'A+', 'A-']),
    big: z.bigint(),
    place: z.object({ zip: z.string(), floor: z.number() }).optional(),
    visits: z.array(z.object({ day: z.date(), by: z.string() })),
    extra: z.record(z.string(), z.number()),
  });
  const text = fc.string({ unit: fc.constantFrom(...'=+-@\'",;\t\r\n \\N0aé😀＝'), maxLength: 5 });
  const number = fc
    .oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: -99_999, max: 99_999 }).map((n) => n / 1000),
    )
    .map((n) => n + 0);
  const date = fc.date({ noInvalidDate: true, min: new Date('0001-01-01'), max: new Date('9999-01-01') });
  const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined });
  const record = fc.record({
    text,
    note: maybe(text),
    either: maybe(fc.option(text)),
    size: number,
    depth: fc.option(number),
    on: maybe(fc.boolean()),
    at: date,
    kind: fc.constantFrom('=a', 'A+', 'A-'),
    big: fc.bigInt(),
    place: maybe(fc.record({ zip: text, floor: number })),
    visits: fc.array(fc.record({ day: date, by: text }), { maxLength: 2 }),
    extra: fc.dictionary(fc.constantFrom('a', 'b'), fc.nat()),
  });

  it('then import is lossless, and no cell is a formula', () =>
    fc.assert(
      fc.asyncProperty(fc.array(record, { maxLength: 4 }), fc.constantFrom(undefined, 'de'), async (rows, locale) => {
        const file = exportCsv(rows, Everything, { locale });
        expect(await importCsv(Buffer.from(file), Everything)).toEqual({ rows, errors: [] });
        const cells = Papa.parse<string[]>(file, { delimiter: locale ? ';' : ',', newline: '\r\n' }).data.flat();
        expect(cells.filter((cell) => /^\s*[=+\-@＝]/.test(cell) && !/^-[\d.,e+-]+$/.test(cell))).toEqual([]);
      }),
      { seed: 9, numRuns: 300 },
    ));

  const Loose = z.object({ a: z.string().optional() });
  const Nulls = z.object({ a: z.string().nullable(), b: z.number().nullable() });
  const at = new Date(5);
  it.each<[string, z.ZodType, unknown[]]>([
    ['a required object', Loose, [{}, { a: '' }, { a: 'x' }]],
    ['an optional object', Loose.optional(), [{}, undefined, { a: '\\v={}' }, { a: "'\\v=null" }, { a: '\\={}' }]],
    ['a nullable object', Loose.nullable(), [null, {}]],
    ['a nullish object', z.object({ a: z.string() }).nullish(), [null, undefined, { a: '' }]],
    ['an object with a default', Loose.nullable().default({ a: 'x' }), [null, {}]],
    ['an object of nulls', Nulls.optional(), [{ a: null, b: null }, { a: null, b: 1 }, undefined]],
    ['null in a nullish object', z.object({ a: z.string().nullish() }).nullish(), [{ a: null }, {}, null, undefined]],
    [
      'objects in objects',
      z.object({ x: Loose.nullish(), y: Loose, z: Nulls.nullable() }).nullish(),
      [null, undefined, { y: {}, z: null }, { x: null, y: {}, z: null }, { x: {}, y: {}, z: { a: null, b: null } }],
    ],
    ['dates in a record', z.record(z.string(), z.date()), [{ a: at, 'b.c': new Date(0) }, {}]],
    ['dates further in', z.array(z.record(z.string(), z.tuple([z.string(), z.date()]))), [[{ a: [at.toJSON(), at] }]]],
    ['dates in a union', z.union([z.number(), z.date(), z.array(z.date())]), [1, at, new Date(0), [at]]],
    ['null in any JSON', z.json(), [null, 1]],
    ['text with NUL', z.string(), ['\0', 'a\0b', '"\0', '\0'.repeat(50)]],
  ])('then import keeps %s', async (_, v, values) => {
    for (const id of [{}, { id: 'x' }]) {
      const schema = z.object('id' in id ? { id: z.string(), v } : { v });
      const rows = values.map((v) => (v === undefined ? id : { ...id, v }));
      expect(await importCsv(Buffer.from(exportCsv(rows, schema)), schema)).toStrictEqual({ rows, errors: [] });
    }
  });

  it.each<[string, any]>([
    [
      'zod/mini',
      mini.object({
        o: mini.nullish(mini.object({ a: mini.nullish(mini.string()) })),
        r: mini.record(mini.string(), mini.union([mini.number(), mini.date()])),
      }),
    ],
    [
      'Zod 3',
      z3.object({
        o: z3.object({ a: z3.string().nullish() }).nullish(),
        r: z3.record(z3.union([z3.number(), z3.date()])),
      }),
    ],
  ])('then import keeps objects and dates with %s', async (_, schema) => {
    const rows = [{ o: null }, { o: {} }, { o: { a: null } }, {}].map((row) => ({ ...row, r: { at } }));
    expect(await importCsv(exportCsv(rows, schema), schema)).toStrictEqual({ rows, errors: [] });
  });

  it('writes values as given, which import parses again', async () => {
    const schema = z.object({ cents: z.number().transform((n) => n * 100) });
    expect((await importCsv(exportCsv([{ cents: 1250 }], schema), schema)).rows).toEqual([{ cents: 125_000 }]);
  });

  it('is plain where it can be, and marked as UTF-8', () => {
    expect(exportCsv(ROWS, Site)).toBe(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`);
  });

  it('keeps a row that is all blank, and one that reads as the header', async () => {
    for (const [schema, rows] of [
      [z.object({ name: z.string() }), [{ name: '' }, { name: 'name' }]],
      [z.object({ a: z.string(), b: z.string() }), [{ a: 'a', b: 'b' }]],
    ] as const) {
      expect((await importCsv(exportCsv(rows, schema), schema)).rows).toEqual(rows);
    }
  });
});

// Generates schemas, and valid records of them.
import type { Random } from '../../offline/testing/simulation/random';

export type Path = (string | number)[];

export interface Sample {
  /** As it would be written, for a failure's message. */
  code: string;
  /** Builds it with Zod 3 or 4. */
  schema(z: any): any;
  value(): any;
  /** For a leaf: a value that is not blank. */
  filled?(): unknown;
  fields?: Record<string, Sample>;
  item?: Sample;
}

function leaf(random: Random): Sample {
  const word = () => `w${random.below(1000)}`;
  const [schema, filled, ...blanks] = random.pick<[Sample['schema'], () => unknown, ...unknown[]]>([
    [(z) => z.string(), word, '', ' ', 'two\nlines'],
    [(z) => z.string().email(), () => `${word()}@example.org`],
    [(z) => z.number(), () => (random.below(99) - 49) / 4],
    [(z) => z.boolean(), () => random.chance(0.5)],
    [(z) => z.enum(['a', 'b', 'c']), () => random.pick(['a', 'b', 'c'])],
    [(z) => z.date(), () => new Date(Date.UTC(2025, 0, 1, 6 * random.below(4000)))],
    [(z) => z.bigint(), () => BigInt(random.word()) ** 2n],
  ])!;
  const value = () => (blanks.length > 0 && random.chance(0.4) ? random.pick(blanks) : filled());
  return { code: String(schema).replace(/.*=> |\s/g, ''), schema, filled, value };
}

function wrapped(inner: Sample, random: Random): Sample {
  const preset = inner.value();
  const [name, hasDefault, ...blanks] = random.pick<[string, boolean, ...unknown[]]>([
    ['', false],
    ['', false],
    ['', true, undefined],
    ['optional', false, undefined],
    ['optional', true, undefined],
    ['nullable', false, null],
    ['nullish', false, null, undefined],
    ['nullish', true, null, undefined],
  ])!;
  const optional = (z: any) => (name ? inner.schema(z)[name]() : inner.schema(z));
  return {
    ...inner,
    code: inner.code + (name && `.${name}()`) + (hasDefault ? `.default(${show(preset)})` : ''),
    // Zod 4 gives a default as it is, so it has to be an output.
    schema: (z) => (hasDefault ? optional(z).default(inner.schema(z).parse(preset)) : optional(z)),
    value: () => (blanks.length > 0 && random.chance(0.4) ? random.pick(blanks) : inner.value()),
  };
}

/** A record, a tuple or a union of two objects. */
function compound(random: Random, depth: number): Sample {
  const [a, b] = [field(random, depth), field(random, depth)];
  const branch = (z: any, t: string, it: Sample) => z.object({ t: z.literal(t), it: it.schema(z) });
  const [name, schema, value] = random.pick<[string, Sample['schema'], () => unknown]>([
    [
      'record',
      (z) => z.record(z.string(), a.schema(z)),
      () => (random.chance(0.3) ? {} : { k: a.value(), l: a.value() }),
    ],
    ['tuple', (z) => z.tuple([a.schema(z), b.schema(z)]), () => [a.value(), b.value()]],
    [
      'union',
      (z) => z.discriminatedUnion('t', [branch(z, 'a', a), branch(z, 'b', b)]),
      () => (random.chance(0.5) ? { t: 'a', it: a.value() } : { t: 'b', it: b.value() }),
    ],
  ])!;
  return { code: `${name}(${a.code}, ${b.code})`, schema, value, fields: {} };
}

function field(random: Random, depth: number): Sample {
  const sample = plainField(random, depth);
  if (!random.chance(0.25)) return sample;
  // It changes nothing, which a form cannot know.
  return {
    ...sample,
    code: `${sample.code}.transform(clone)`,
    schema: (z) => sample.schema(z).transform((value: unknown) => structuredClone(value)),
  };
}

function plainField(random: Random, depth: number): Sample {
  const kind = depth > 0 ? random.below(5) : 0;
  if (kind === 4) return compound(random, depth - 1);
  if (kind < 2) return leaf(random);
  if (kind === 2) return createSample(random, depth - 1);
  const item = random.chance(0.4) ? leaf(random) : createSample(random, depth - 1);
  const value = () => Array.from({ length: random.below(4) }, item.value);
  return { item, code: `z.array(${item.code})`, schema: (z) => z.array(item.schema(z)), value };
}

/** An object. Some of its records have a key that it does not name. */
export function createSample(random: Random, depth = 2): Sample {
  const children = Array.from(
    { length: 1 + random.below(3) },
    (_, at) => [`f${at}`, wrapped(field(random, depth), random)] as const,
  );
  const each = (read: (child: Sample) => unknown) => children.map(([key, child]) => [key, read(child)]);
  const mode = random.pick(['passthrough', 'strip'])!;
  const unnamed = () => (random.chance(0.4) ? [['unnamed', random.below(9)]] : []);
  return {
    fields: Object.fromEntries(children),
    code: `z.object({ ${children.map(([key, { code }]) => `${key}: ${code}`).join(', ')} }).${mode}()`,
    schema: (z) => z.object(Object.fromEntries(each((child) => child.schema(z))))[mode](),
    value: () =>
      Object.fromEntries([...each((child) => child.value()), ...unnamed()].filter(([, value]) => value !== undefined)),
  };
}

/** The leaves that a record has a place for. */
export function leavesIn(sample: Sample, value: any, path: Path = []): [path: Path, leaf: Sample][] {
  if (sample.filled) return [[path, sample]];
  if (value === null || value === undefined) return [];
  if (sample.item) return value.flatMap((item: unknown, at: number) => leavesIn(sample.item!, item, [...path, at]));
  return Object.entries(sample.fields!).flatMap(([key, child]) => leavesIn(child, value[key], [...path, key]));
}

export function show(value: unknown): string {
  return JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}n` : part));
}

import { kindOf, type SchemaField } from '../../model/index';
import { childOf, type Info, isFileField, isPlain, withoutUnseen } from '../data/unseen';
import { isBlank, isSame, type Row } from '../schema';

/**
 * A stored record with the row's values at `paths`, which have dots between nested fields. Its files stay, and so do
 * the passwords that the row leaves blank. It gives nothing if a file would have no place left.
 */
export function mergeRow(fields: SchemaField[], stored: Row, row: Row, paths: string[]): Row | undefined {
  const isMapped = (path: string): boolean => paths.some((each) => `${each}.`.startsWith(`${path}.`));
  const isCovered = (info: SchemaField, path: string): boolean =>
    paths.includes(path) ||
    (info.type === 'object' && Boolean(info.children?.every((child) => isCovered(child, `${path}.${child.key}`))));

  function mergeFields(infos: SchemaField[], old: Row, given: Row | undefined, prefix: string): Row {
    const merged = infos
      .filter(({ key }) => isMapped(prefix + key))
      .map((info) => {
        const value = given ? given[info.key] : blankOf(info);
        return [info.key, mergeField(info, old[info.key], value, prefix + info.key)];
      });
    return { ...old, ...Object.fromEntries(merged) };
  }

  function mergeField(info: SchemaField, old: unknown, given: unknown, path: string): unknown {
    if (paths.includes(path)) return keepUnseen(old, given, info);
    if (!isPlain(old)) return given ?? old;
    const children = info.children ?? [];
    // Blank cells take an object away only if the file speaks for all that is in it.
    const isCleared =
      isBlank(given) &&
      !info.required &&
      children.every((child) => isBlank(old[child.key]) || isCovered(child, `${path}.${child.key}`));
    return isCleared ? given : mergeFields(children, old, isPlain(given) ? given : undefined, `${path}.`);
  }

  const merged = mergeFields(fields, stored, row, '');
  const [before, after]: [unknown[], unknown[]] = [[], []];
  withoutUnseen({ ...stored }, { children: fields }, before);
  withoutUnseen(merged, { children: fields }, after);
  return before.every((file) => after.includes(file)) ? merged : undefined;
}

/** What a blank cell is in a field of an object that stays. */
function blankOf(info: SchemaField): unknown {
  return info.required ? kindOf(info).blank() : undefined;
}

/** A cell's value, with the files and passwords that its JSON could not carry. */
function keepUnseen(old: unknown, given: unknown, info: Info): unknown {
  if (isFileField(info) || old instanceof Blob) return old;
  if (info?.widget === 'password') return isBlank(given) ? old : given;
  if (Array.isArray(old) && Array.isArray(given)) {
    const partners = pair(old, given, info?.item);
    return given.map((item, i) => keepUnseen(old[partners[i] ?? -1], item, info?.item));
  }
  if (!isPlain(old) || !isPlain(given)) return given;
  const entries = Object.keys({ ...old, ...given }).map((key) => [
    key,
    keepUnseen(old[key], given[key], childOf(info, given, key)),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** For each given item, the position of the stored one that it is: by its `id`, or its content, or else its place. */
function pair(old: unknown[], given: unknown[], info: Info): (number | undefined)[] {
  const [olds, news] = [old, given].map((items) => items.map((item) => withoutUnseen(item, info))) as [Row[], Row[]];
  const tests: ((from: number, to: number) => boolean)[] = [
    (from, to) => from === to && isSame(olds[from], news[to]),
    (from, to) => !isBlank(olds[from]?.id) && olds[from]?.id === news[to]?.id,
    (from, to) => isSame(olds[from], news[to]),
    (from, to) => from === to && given.length >= old.length && olds[from]?.id === news[to]?.id,
  ];
  const free = new Set(old.keys());
  const partners: (number | undefined)[] = [];
  for (const test of tests) {
    for (const to of given.keys()) {
      if (partners[to] !== undefined) continue;
      partners[to] = [...free].find((from) => test(from, to));
      free.delete(partners[to] ?? -1);
    }
  }
  return partners;
}

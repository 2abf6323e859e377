import { isObject, type Row } from '../schema';

/** Where a schema of Zod 3 or 4 keeps those inside it. */
const INNER = 'innerType schema type in out element options items rest left right keyType valueType catchall';

/** A schema that makes itself anew at each level is never seen to repeat. */
const MAX_DEPTH = 100;

const defOf = (schema: unknown): Row | undefined =>
  isObject(schema) ? (((schema._zod as Row | undefined)?.def ?? schema._def) as Row | undefined) : undefined;

const kindOf = (def: Row | undefined): unknown => def?.typeName ?? def?.type;

/** Whether what comes out is no longer what goes in. A preprocess is not, since it is written to take anything. */
function isOneWay(def: Row): boolean {
  const [from, to] = [defOf(def.in), defOf(def.out)];
  if (!from) return (def.effect as Row | undefined)?.type === 'transform';
  // A codec has its function on the pipe itself.
  if (def.transform || kindOf(to) === 'transform') return true;
  const [start, end] = [coreOf(from, 'in'), coreOf(to, 'out')];
  return Boolean(end?.coerce && !start?.coerce && kindOf(start) !== kindOf(end)) && !takesAnything(start);
}

const takesAnything = (def: Row | undefined): boolean => /transform|any|unknown|union/i.test(String(kindOf(def)));

function coreOf(def: Row | undefined, side: 'in' | 'out'): Row | undefined {
  const inner = defOf(def?.innerType ?? def?.[side]);
  return inner ? coreOf(inner, side) : def;
}

/** The path of the first field whose parsed value could not be parsed again, or an empty one for the whole record. */
export function findTransform(schema: unknown, seen: Set<unknown> = new Set(), depth = 0): string[] | undefined {
  const def = defOf(schema);
  if (!def || seen.has(def.getter ?? def) || depth > MAX_DEPTH) return;
  seen.add(def.getter ?? def);
  if (isOneWay(def)) return [];
  const call = (part: unknown): unknown => (typeof part === 'function' ? part() : part);
  const unnamed = [call(def.getter), ...INNER.split(' ').flatMap((name) => def[name])];
  for (const [key, inner] of [...Object.entries(call(def.shape) ?? {}), ...unnamed.map((each) => ['', each])]) {
    const path = findTransform(inner, seen, depth + 1);
    if (path) return key ? [key as string, ...path] : path;
  }
}

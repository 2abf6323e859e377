import { getOwn } from '../../runtime/internal';
import { defineFormArray } from '../array';
import { defineFormGroup } from '../group';
import { parseNumber } from '../parse-number';
import type { FieldConfig, GroupOptions, Parsed, ValidationOptions } from '../types';
import { checksOf } from './internals';
import { isAsyncCheck, parseLater, parseNow, withoutAsyncChecks } from './parser';
import type { Choice, ObjectShape, Shape } from './shape';
import { isBlank, toInput, toStartingValue } from './values';

/** The additions to one part of a schema form, with their types forgotten. */
export interface Override extends Partial<FieldConfig<unknown>> {
  fields?: Record<string, Override>;
  item?: Override;
}

/** Defines the children of an object, which start with `values`. */
export function defineChildren(shape: ObjectShape, values: unknown, overrides: Override['fields'] = {}): object {
  return Object.fromEntries(
    shape.children.map(([key, child]) => [
      key,
      define(child, (values as Record<string, unknown>)[key], getOwn(overrides, key)),
    ]),
  );
}

function define(shape: Shape, start: unknown, override: Override = {}): unknown {
  const initial = 'initial' in override ? toStartingValue(shape, override.initial) : start;
  const options = validationOf(shape, override);
  if (shape.type === 'object') return defineFormGroup(defineChildren(shape, initial, override.fields), options);
  if (shape.type === 'array') {
    const row = () => define(shape.item, toStartingValue(shape.item), override.item) as FieldConfig<unknown>;
    return defineFormArray(row, { ...options, initial: initial as never[] });
  }
  return { ...options, initial, parse: override.parse ?? parserOf(shape) };
}

function parserOf(shape: Shape): (text: string) => Parsed<unknown> {
  if (shape.type === 'enum') return (text) => parseChoice(shape.options, text);
  return shape.type === 'number' ? parseNumber : (value) => ({ value });
}

/** Text that names no option is kept, for the schema to refuse in its own words. */
function parseChoice(options: readonly Choice[], text: string): Parsed<unknown> {
  return { value: options.find((option) => String(option) === text) ?? (text || undefined) };
}

/**
 * Checks one part against its own schema, then against `extra`. An object or an array with no rule of its own is
 * left to its children, which is what keeps a keystroke from parsing the whole form.
 */
export function validationOf(shape: Shape, extra: ValidationOptions<unknown>): GroupOptions<unknown> {
  const isBranch = shape.type === 'object' || shape.type === 'array';
  const checks = shape.layers.flatMap(checksOf);
  const isPiped = shape.layers.some((layer) => layer._zod.def.type === 'pipe');
  const validators = [...(extra.validators ?? [])];
  const asyncValidators = [...(extra.asyncValidators ?? [])];

  if (!isBranch || isPiped || checks.length > 0) {
    const immediate = withoutAsyncChecks(shape.schema);
    const isDeclaredAsync = isBranch ? checks.some(isAsyncCheck) : immediate !== shape.schema;
    // A function that returns a promise without being declared async is found out by running it.
    let isFoundAsync = false;
    validators.unshift((value) => {
      const outcome = isFoundAsync ? undefined : parseNow(immediate, toInput(shape, value));
      isFoundAsync = !outcome;
      return outcome?.errors;
    });
    if (isBranch || isPiped || checks.some(({ check }) => check === 'custom')) {
      asyncValidators.unshift((value) =>
        isDeclaredAsync || isFoundAsync
          ? parseLater(shape.schema, toInput(shape, value)).then(({ errors }) => errors)
          : undefined,
      );
    }
  }
  const skip = shape.type === 'object' && shape.absent ? isBlank : undefined;
  return { validators, asyncValidators, debounce: extra.debounce, skip };
}

import { describeField, type GroupShape, isGroup, kindOfShape, type Shape } from '../../model/internal';
import { computed } from '../../runtime/index';
import { defineFormArray } from '../array';
import { build, toDefinition } from '../definition';
import { buildField } from '../field';
import type { Built, FormNode } from '../node-types';
import type { Validator } from '../types';
import { findBrokenRules, hasRules } from './early-rules';
import { checkFallback, needsFallbackCheck } from './fallback-check';
import { fillBlank } from './fill-blank';
import { createOffers, readingOptions } from './offers';
import { describeNode, type SchemaOptions } from './plan';
import { buildSchemaGroup, type Plan } from './schema-group';
import type { Toolkit } from './toolkit';
import { schemaChecks } from './validation';
import { isBlank, toStartingValue } from './values';
import { only, variantsInside } from './variants';

/** Makes the field, the group or the list that a plan describes. */
export function buildPart(tools: Toolkit, plan: Plan, parent?: FormNode): Built {
  const { key, shape, override, siblings, variants } = plan;
  const start = 'initial' in override ? toStartingValue(shape, override.initial, tools.start) : plan.start;
  const options = optionsOf(tools, plan, () => built.node);
  const built = ((): Built => {
    if (isGroup(shape)) {
      const buildChild = (child: Plan, group: FormNode): Built => buildPart(tools, child, group);
      return buildSchemaGroup({ shape, start, override, options, variants, buildChild }, tools.start, parent);
    }
    const typingOf = (each: Shape) => {
      const typing = kindOfShape(each).typing?.(describeField(key, each), tools.locale, tools.messages);
      return { ...typing, parse: readingOptions(options.offer, typing?.parse) };
    };
    if (shape.type === 'array') {
      const rowOverride = override.item ?? {};
      const rowPlan = (): Plan => ({
        key: '',
        shape: shape.item,
        start: toStartingValue(shape.item, undefined, tools.start),
        override: rowOverride,
        variants: variantsInside(shape, variants, only(shape.item)),
      });
      const row = () => toDefinition<unknown>((array) => buildPart(tools, rowPlan(), array));
      const describeRow = () => describeField('', shape.item);
      // A select with several choices reads each of them as a row would.
      const all = { ...options, describeRow, parse: typingOf(shape.item).parse, initial: start as never[] };
      return build(defineFormArray(row, all as never), parent as FormNode, key);
    }
    const { parse, format } = {
      ...typingOf((shape.type === 'other' && shape.kind === 'set' && shape.item) || shape),
      ...override,
    };
    const { compute } = override;
    const derive = (side: 'current' | 'confirmed') =>
      computed(() => ({ value: withoutNoise(compute?.(siblings?.[side]() ?? {})) }));
    const derived = compute && { current: derive('current'), confirmed: derive('confirmed'), edit() {} };
    const config = { ...options, initial: start, parse, format: shape.kind === 'set' ? undefined : format };
    return buildField(config as never, parent as FormNode, derived);
  })();
  return built;
}

function optionsOf(tools: Toolkit, plan: Plan, node: () => FormNode): SchemaOptions {
  const { parser, inputs } = tools;
  const { key, shape, override, variants = only(shape) } = plan;
  const { words } = parser;
  const [validators, asyncValidators] = schemaChecks({ parser, inputs }, plan.isTag ? [] : variants.all, node);
  const add = (validator: Validator<unknown>): number => validators.push(validator);
  if (plan.isTag && shape.type === 'enum')
    add((value) => (shape.options.includes((value ?? shape.preset?.()) as string) ? null : words.required));
  if (!plan.isTag && variants.all.some(needsFallbackCheck)) add(() => checkFallback(tools, node()));
  if (override.required)
    validators.unshift((value) => (isBlank(shape, value) ? (value === false ? words.mustTick : words.required) : null));
  const offers = override.options && createOffers(override.options, plan.siblings);
  if (offers && shape.meta.widget !== 'suggestions') add(() => (offers.isStale(node()) ? words.notAnOption : null));
  const broken =
    isGroup(shape) && variants.all.some((each) => hasRules(each as GroupShape))
      ? computed(() => findBrokenRules(node(), parser, inputs))
      : undefined;
  if (broken) add(() => Object.assign({}, ...broken().map(({ errors }) => errors)));
  const mayBeAbsent = isGroup(shape) && (shape.absent || shape.meta.readOnly) && !override.required;
  const isReadOnly = (): boolean => Boolean(variants.current().meta.readOnly);
  const isFixed = (): boolean => Boolean(isReadOnly() || override.compute || isInReadOnly(node()));
  return {
    key,
    override,
    shape: variants.current,
    isTag: plan.isTag,
    isOfBranch: plan.isOfBranch,
    validators: [...validators, ...(override.validators ?? [])],
    asyncValidators: [...asyncValidators, ...(override.asyncValidators ?? [])],
    debounce: override.debounce,
    warnings: override.warnings,
    skip: mayBeAbsent ? () => inputs.isAbsent(node()) : undefined,
    isAdded: mayBeAbsent && shape.absent ? () => inputs.isAdded(node()) : undefined,
    isExcused: variants.all.some(({ meta }) => meta.readOnly)
      ? () => isReadOnly() && (isBlank(shape, node().value()) || (isGroup(shape) && inputs.isAbsent(node())))
      : undefined,
    explainRefusal: (message) => words.blankReadOnly(trailOf(node()), message),
    onLeave: () => fillBlank(tools, node()),
    offer: offers?.offer,
    awaits: offers && (() => (isBlank(shape, node().value()) ? undefined : offers.awaits())),
    brokenRules: broken && (() => broken().map(({ keys, errors }) => ({ keys, messages: errors[''] ?? [] }))),
    describe: () => ({
      ...describeField(key, variants.current()),
      ...(override.required && { required: true }),
      ...(isFixed() && { readOnly: true }),
    }),
  };
}

/** 3 × 19.9 is 59.7, and a sum that cannot be made yet is a blank. */
function withoutNoise(value: unknown): unknown {
  if (typeof value !== 'number' || Number.isInteger(value)) return value;
  return Number.isFinite(value) ? Number(value.toPrecision(15)) : undefined;
}

/** The labels down to a part, as in "Lines 2, Sku". */
function trailOf(node: FormNode): string {
  const { parent } = node;
  if (!parent?.parent) return describeNode(node).label;
  return trailOf(parent) + (parent.createRow ? ` ${Number(parent.keyOf(node)) + 1}` : `, ${describeNode(node).label}`);
}

function isInReadOnly({ parent }: FormNode): boolean {
  return parent !== undefined && (parent.options as SchemaOptions).describe().readOnly === true;
}

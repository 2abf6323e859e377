// What the schema is given: the loaded record, with what the form shows laid over it.
import {
  childrenOf,
  everyChildOf,
  type GroupShape,
  isGroup,
  keepsNull,
  objectOf,
  type Shape,
  tidyText,
} from '../../model/internal';
import { deepEqual, getOwn, isPlainObject } from '../../runtime/internal';
import type { Entry, FormNode } from '../node-types';
import { type Loaded, pieceOf } from './loaded';
import type { Parser } from './parser';
import { schemaOf, type Values } from './plan';
import { idleValueOf, isBlank, isComplete, toStartingValue } from './values';

export interface Inputs {
  of(node: FormNode): unknown;
  /** Whether an optional or read-only group stands for no object at all. */
  isAbsent(group: FormNode): boolean;
  /** Whether an optional group is there only because the person has chosen a default in it. */
  isAdded(group: FormNode): boolean;
}

export function createInputs(parser: Parser, loaded: () => Loaded): Inputs {
  /** What the part showed before any edit, as the schema would take it. */
  function sourceOf(node: FormNode): unknown {
    const given = pieceOf(node, loaded().input);
    return given === undefined ? schemaOf(node).shape().preset?.() : given;
  }

  function accepts(shape: Shape, input: unknown): boolean {
    if (shape.schema) return parser.accepts(shape.schema, input);
    if (input === null) return keepsNull(shape.layers);
    const [isText, { min = 0 }] = [shape.type === 'string' && !shape.format, shape.constraints];
    if (typeof input === 'string') return shape.absent?.value === input || (isText && input.length >= min);
    if (!isGroup(shape)) return !Array.isArray(input) || input.length >= min;
    return childrenOf(shape, input).every(([key, child]) => {
      const value = getOwn(input as Values, key);
      return value === undefined ? child.absent !== undefined || child.preset !== undefined : accepts(child, value);
    });
  }

  /**
   * What a blank stands for in an optional part. A preprocessed number is tried with each kind of blank, since its
   * function may expect `''`, or make 0 of `null`. If it lets none through, the number is missing.
   */
  function absenceOf(shape: Shape): unknown {
    const { type, layers, schema, absent, preset } = shape;
    if (type !== 'number' || !schema || !layers.some((layer) => layer.isPreprocess)) return absent?.value;
    return [absent?.value, ''].find((input) => {
      const outcome = parser.attempt(schema, input);
      return outcome && !outcome.errors && (outcome.value == null || outcome.value === preset?.());
    });
  }

  function blankInput(node: FormNode, shape: Shape, value: unknown): unknown {
    const source = sourceOf(node);
    // Null, '' and an empty list look alike in a control, and one that was loaded is what it was.
    const isUntouched = source !== undefined && deepEqual(toStartingValue(shape, source, 'blank'), value);
    if (isUntouched && accepts(shape, source)) return source;
    if (!shape.absent)
      return shape.meta.readOnly && !(shape.type === 'array' && accepts(shape, value)) ? undefined : value;
    // An unticked box is an answer, unless a record went without one.
    if (value === false) {
      const { parent } = node;
      const group = parent && schemaOf(parent).shape();
      const isLeftOut = source === undefined && shape.absent.value === undefined;
      return isLeftOut && group && isGroup(group) && isComplete(group, sourceOf(parent)) ? undefined : value;
    }
    if (!shape.preset) return absenceOf(shape);
    // Left out, it would come back as the default.
    if (keepsNull(shape.layers)) return null;
    return Array.isArray(value) || (value === '' && accepts(shape, value)) ? value : absenceOf(shape);
  }

  function fieldsInput(node: FormNode, shape: GroupShape): Values {
    const [given, values, shown] = [sourceOf(node), node.value(), node.children()];
    const source = isPlainObject(given) ? given : undefined;
    const wasShown = node.baselineChildren?.() ?? shown;
    const named = new Set(everyChildOf(shape).map(([key]) => key));
    const isLoose = objectOf(shape, values)?.layers.some((layer) => layer.isLoose);
    const unnamed = Object.entries((isLoose && source) || {}).filter(([key]) => !named.has(key));
    const fields = childrenOf(shape, values).map(([key, child]) => {
      const part = shown.get(key);
      if (part) return [key, inputOf(part)];
      // Only the person's own edit clears a field by hiding it.
      const kept = source && !wasShown.has(key) ? getOwn(source, key) : undefined;
      return [key, kept !== undefined && accepts(child, kept) ? kept : absenceOf(child)];
    });
    return Object.fromEntries([...fields, ...unnamed].filter(([, input]) => input !== undefined));
  }

  /** Whether a part holds nothing but a blank or its default. */
  function isIdle(node: FormNode): boolean {
    const shape = schemaOf(node).shape();
    if (!shape.preset)
      return isGroup(shape) ? [...node.children().values()].every(isIdle) : isBlank(shape, node.value());
    // A default may be another each time, as a new id or the present time is.
    const isFresh = shape.type === 'date' || !deepEqual(shape.preset(), shape.preset());
    return (isFresh && !node.dirty()) || deepEqual(node.value(), idleValueOf(shape));
  }

  /** Whether the person has entered a default, which looks the same as one that was only shown. */
  function isChosen(node: FormNode): boolean {
    const { shape, override } = schemaOf(node);
    if (!node.state) return [...node.children().values()].some(isChosen);
    if (node.createRow || override.compute || !shape().preset) return false;
    return !(node.state.current() as Entry).isGiven && !isBlank(shape(), node.value());
  }

  function isAdded(node: FormNode): boolean {
    if (isPlainObject(sourceOf(node)) || ![...node.children().values()].every(isIdle) || !isChosen(node)) return false;
    // One that needs more than its defaults could never be taken back.
    const shape = schemaOf(node).shape() as GroupShape;
    return accepts(shape, fieldsInput(node, shape));
  }

  function isAbsent(node: FormNode): boolean {
    const shape = schemaOf(node).shape() as GroupShape;
    // Nobody could fill in what a read-only object lacks.
    if (shape.meta.readOnly && !shape.absent && node.parent)
      return (
        sourceOf(node) === undefined && (isBlank(shape, node.value()) || !accepts(shape, fieldsInput(node, shape)))
      );
    if (!shape.absent || ![...node.children().values()].every(isIdle)) return false;
    if (node.value() === undefined) return true;
    if (shape.preset && !keepsNull(shape.layers)) return false;
    const source = sourceOf(node);
    if (!isPlainObject(source)) return !isAdded(node);
    // Clearing the last of its text removes it, unless more is left of it than blanks.
    const shown = [...node.children()].map(([key, child]) => [key, schemaOf(child).shape()] as const);
    const boxes = shown.filter(([, child]) => child.type === 'boolean' || isGroup(child)).map(([key]) => key);
    const isCleared = shown.some(
      ([key, child]) => !boxes.includes(key) && !child.preset && !isBlank(child, getOwn(source, key)),
    );
    const hasMore = Object.keys(source).some(
      (key) => source[key] != null && (boxes.includes(key) || !node.children().has(key)),
    );
    return (isCleared && !hasMore) || !accepts(shape, fieldsInput(node, shape));
  }

  /** Whether a part shows a default that its transform is not meant to get. Left out, it comes back as it is shown. */
  function isOutputAlready(node: FormNode, { layers, preset }: Shape): boolean {
    const at = layers.findIndex((layer) => layer.preset);
    if (!layers[at]?.isPresetOutput || !layers.slice(at).some((layer) => layer.transform)) return false;
    return !node.dirty() && pieceOf(node, loaded().input) === undefined && deepEqual(node.value(), preset?.());
  }

  function inputOf(node: FormNode): unknown {
    const [shape, value] = [schemaOf(node).shape(), node.value()];
    if (!isGroup(shape)) {
      if (isBlank(shape, value)) return blankInput(node, shape, value);
      if (isOutputAlready(node, shape)) return undefined;
      if (shape.type === 'array') return [...node.children().values()].map(inputOf);
      return typeof value === 'string' && shape.format ? tidyText(value, shape) : value;
    }
    if (!isAbsent(node)) return value === undefined ? undefined : fieldsInput(node, shape);
    return (shape.preset || sourceOf(node) === null) && keepsNull(shape.layers) ? null : shape.absent?.value;
  }

  return { of: inputOf, isAbsent, isAdded };
}

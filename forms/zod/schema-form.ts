import {
  encodeValue,
  isGroup,
  loosen,
  readRecordShape,
  type Schema,
  withKnownInputs,
  withoutAsyncChecks,
  withReplacements,
} from '../../model/internal';
import { computed, signal } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import { idOf } from '../array';
import { createForm } from '../form';
import { write } from '../node';
import type { FormNode } from '../node-types';
import type { Outcome } from '../submission';
import type { Form } from '../types';
import { buildPart } from './build';
import { keepDraft } from './draft';
import { assertDrawable, findReadOnly } from './drawable';
import { planRecord } from './edited-record';
import { createInputs } from './input';
import type { Loaded } from './loaded';
import { createParser, type Parsing } from './parser';
import { type Override, schemaOf, type Values } from './plan';
import { roots } from './roots';
import type { FormFromSchema, SchemaFormOptions } from './types';
import { isAnother, joinLoaded, onlyNamed, toGivenValue, toStartingValue } from './values';

/**
 * Makes a form with a field for each property of an object's schema. Its submit handler gets the parsed output.
 * @example
 * const form = createFormFromSchema(z.object({ name: z.string().trim().min(1) }), { initial: site });
 * await form.submit((output) => save(output));
 */
export function createFormFromSchema<S extends Schema>(
  schema: S,
  options: NoInfer<SchemaFormOptions<S>> = {},
): FormFromSchema<S> {
  const { locale, messages = {}, initial, start = 'zero' } = options;
  const override = { fields: options.overrides as Override['fields'] };
  const shape = readRecordShape(schema, override.fields);
  assertDrawable(shape, []);
  /** What the last submit was made of, what the schema was given, and what it made of that. */
  let sending: { values: unknown; input: unknown; output: unknown } | undefined;
  function toInput(stored: unknown): unknown {
    const given = encodeValue(shape, stored);
    const parsed = sending && { input: sending.input, output: encodeValue(shape, sending.output) };
    return withReplacements(shape, parsed ? withKnownInputs(shape, given, parsed) : given);
  }
  const loaded = signal<Loaded>({ stored: initial, input: initial && toInput(initial) });
  const parser = createParser(messages, locale);
  const tools = { parser, inputs: createInputs(parser, loaded), start, locale, messages };
  const root = write(() =>
    buildPart(tools, { key: '', shape, start: toStartingValue(shape, undefined, start), override }),
  );
  if (initial) write(() => root.node.load(toGivenValue(shape, loaded().input, false, start)));

  const step = signal(0);
  const hasRecord = (): boolean => idOf(loaded().stored) !== undefined;
  const draft = !options.draft
    ? undefined
    : keepDraft(root.node, step, typeof options.draft === 'string' ? { key: options.draft } : options.draft, hasRecord);
  const whole = loosen(schema, findReadOnly(shape), 'optional');
  const isDeclaredAsync = withoutAsyncChecks(whole) !== whole;
  const record = signal<unknown>();
  let wasReset = false;

  const form = createForm(root, (values) => {
    const [input, toRecord, saved] = [
      tools.inputs.of(root.node),
      planRecord(root.node, { loaded: loaded(), inputs: tools.inputs }),
      draft?.sending(),
    ];
    const finish = (parsing: Parsing): Outcome => {
      sending = parsing.errors ? undefined : { values, input, output: parsing.value };
      if (sending) record.set(toRecord(sending.output));
      return { ...parsing, saved };
    };
    const parsing = isDeclaredAsync ? undefined : parser.now(whole, input);
    return parsing ? finish(parsing) : parser.later(whole, input).then(finish);
  }) as Form<unknown>;

  /** What is loaded so far, as far as it may stay under `given`. */
  function leftOf(last: Loaded, given: unknown): Loaded {
    const change = (each: (record: unknown) => unknown): Loaded => ({
      stored: each(last.stored),
      input: each(last.input),
    });
    // A save may answer with the server's id for the same record.
    if (form.submitting() && !wasReset && isAnother(last.stored, given))
      return change((record) => ({ ...(record as Values), id: undefined }));
    // Without ids, only a reset tells of another record. What no field shows must not pass to that unseen.
    return wasReset && !idOf(last.stored) ? change((record) => onlyNamed(shape, record)) : last;
  }

  function load(stored: unknown): void {
    const last = leftOf(loaded(), stored);
    wasReset = false;
    if (isAnother(last.stored, stored)) {
      sending = undefined;
      record.set(undefined);
    }
    const input = toInput(stored);
    loaded.set({ stored: joinLoaded(shape, last.stored, stored), input: joinLoaded(shape, last.input, input) });
    root.node.load(toGivenValue(shape, input, true, start, last.input));
    if (sending && form.submitting())
      acceptTidied(root.node, sending.values, toStartingValue(shape, toInput(sending.output), start));
  }

  const result = {
    ...form,
    load: (values: unknown) => (draft ? draft.around(() => load(values)) : write(() => load(values))),
    reset: () =>
      write(() => {
        draft?.forget();
        step.set(0);
        wasReset = true;
        form.reset();
      }),
    restored: computed(() => draft?.restored() ?? false),
    record: computed(record),
  };
  root.node.resetForm = result.reset;
  roots.set(result.fields as object, { node: root.node, tools, step });
  return result as unknown as FormFromSchema<S>;
}

/** What is loaded during a submit may be what the schema made of an edit, as of text that it trimmed. It is shown as that. */
function acceptTidied(node: FormNode, sent: unknown, output: unknown): void {
  if (!node.dirty()) return;
  if (!isGroup(schemaOf(node).shape()) && deepEqual(node.value(), sent) && deepEqual(node.baseline(), output)) {
    accept(node);
    return;
  }
  for (const [key, child] of node.children())
    acceptTidied(child, (sent as Values | undefined)?.[key], (output as Values | undefined)?.[key]);
}

function accept(node: FormNode): void {
  node.state?.accept();
  for (const child of node.children().values()) accept(child);
}

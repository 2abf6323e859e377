// A form of its own for the parts of one field's value, which it keeps in step with that field.
import type { Shape } from '../../model/internal';
import { computed, effect, signal, untrack } from '../../runtime/index';
import { subtree, write } from '../node';
import type { Entry, FormNode } from '../node-types';
import { buildPart } from '../zod/build';
import { planRecord } from '../zod/edited-record';
import { applyEdits, readEdits } from '../zod/edits';
import { createInputs } from '../zod/input';
import type { Loaded } from '../zod/loaded';
import { schemaOf } from '../zod/plan';
import { isBlank, toStartingValue } from '../zod/values';
import { unfold } from './inner-shapes';
import { labelOf, partOf, type Scene } from './scene';

interface InnerForm {
  node: FormNode;
  /** Call it under the owner of the view. */
  follow(): void;
}

/** They outlast their view, so that what cannot be read yet is still there after a step back. */
const forms = /* @__PURE__ */ new WeakMap<FormNode, InnerForm | undefined>();

export function innerFormOf(field: FormNode, scene: Scene): FormNode | undefined {
  if (!forms.has(field))
    forms.set(
      field,
      write(() => createInnerForm(field, scene)),
    );
  const form = forms.get(field);
  form?.follow();
  return form?.node;
}

function createInnerForm(field: FormNode, { tools, messages, root }: Scene): InnerForm | undefined {
  const label = labelOf(field, messages);
  const unfolding = unfold(schemaOf(field).shape() as Shape & { type: 'other' }, label, messages, tools.parser);
  if (!unfolding) return;
  const shape = { ...unfolding.shape, meta: { ...unfolding.shape.meta, label } };
  const loaded = signal<Loaded>({ stored: undefined, input: undefined });
  const inputs = createInputs(tools.parser, loaded);
  // Its controls are named after the field, and nothing else of the form reaches them.
  const holder: FormNode = {
    ...field,
    parent: undefined,
    // Nothing is missing from a blank that the field may send.
    active: computed(() => field.active() && (field.invalid() || !isBlank(schemaOf(field).shape(), field.value()))),
    check: undefined,
    serverErrors: signal(),
    keyOf: () => '',
    findings: () => undefined,
    resetForm: () => root.resetForm?.(),
  };
  const plan = {
    key: '',
    shape,
    start: toStartingValue(shape, undefined, 'blank'),
    override: unfolding.override ?? {},
  };
  const { node } = buildPart({ ...tools, inputs, start: 'blank' }, plan, holder);
  const state = field.state as NonNullable<FormNode['state']>;
  /** The field's entry that the inner form started from, and the one that it shows. */
  let [origin, shown]: (Entry | undefined)[] = [];

  function takeOver(entry: Entry): void {
    origin = shown = entry;
    const input = unfolding?.toInner(entry.value);
    loaded.set({ stored: { '': input }, input: { '': input } });
    partOf(node).reset();
    node.load(toStartingValue(shape, input, 'blank'));
    applyEdits(node, entry.parts);
  }

  function toEntry(): Entry {
    if (!node.dirty()) return origin as Entry;
    const edited = planRecord(node, { loaded: loaded() })(inputs.of(node));
    const { value, problem } = unfolding?.fromInner(edited) ?? { value: undefined };
    const unreadable = subtree(node).flatMap((each) => each.unreadable?.() ?? []);
    const error = unreadable[0] ?? (problem && tools.parser.words[problem]);
    // The value lacks some of what was typed, so a draft needs more.
    return { value, error, parts: error && readEdits(node, { pinned: new Set(), keepsFiles: false }, true) };
  }

  return {
    node,
    follow() {
      effect(() => {
        const entry = state.current() as Entry;
        if (entry !== shown) write(() => takeOver(entry));
      });
      effect(() => {
        const entry = toEntry();
        if (untrack(state.current) !== shown) return;
        shown = entry;
        write(() => state.edit(entry));
      });
      effect(() => {
        if (field.visited()) partOf(node).markTouched();
      });
    },
  };
}

import type { SchemaField } from '../../model/index';
import { computed, For, Show, untrack, type View } from '../../runtime/index';
import { deepEqual } from '../../runtime/internal';
import type { FormNode } from '../node-types';
import type { Field, FormArray } from '../types';
import { describeNode, type LayoutItem, schemaOf } from '../zod/plan';
import { describeWhole, FieldPart, findWidget, isLeaf, lookUpWidget } from './field-part';
import { innerFormOf } from './inner-form';
import { Layout } from './layout';
import { createNotes } from './notes';
import { focusInto, labelOf, type Scene } from './scene';
import { TYPED, widgetNames } from './widgets/built-in';

interface PartProps {
  node: FormNode;
  scene: Scene;
}

/** Draws a field, a group or a list. */
export function Part({ node, scene }: PartProps): View {
  // A field that branches of a union share may be described otherwise in each.
  const described = computed(() => describeRowOf(node, scene) ?? describeNode(node), { equals: deepEqual });
  let hadLines = false;
  const hasLines = computed(() => {
    const loaded = isLeaf(node) && node.baseline();
    // Once it has several lines it keeps them, and with that the focus.
    hadLines ||= typeof loaded === 'string' && /[\r\n]/.test(loaded);
    return hadLines;
  });
  return () => {
    const [own, lines] = [described(), hasLines()];
    return untrack(() => {
      if (own.widget === 'hidden') return null;
      const info = describeWhole(node, own);
      const widget = findWidget(node, info, scene, lines);
      const inner = !widget && isLeaf(node) ? innerFormOf(node, scene) : undefined;
      if (widget || (isLeaf(node) && !inner))
        return <FieldPart node={node} scene={scene} info={info} widget={widget ?? TYPED.json} />;
      return <Fieldset node={node} scene={scene} inner={inner} />;
    });
  };
}

/** A list's rows have its widget, if that is one which adds rows. */
function rowInfoOf(list: FormNode, scene: Scene): SchemaField | undefined {
  const [row, { widget }] = [schemaOf(list).describeRow?.(), describeNode(list)];
  return row && !row.widget && widget && lookUpWidget([widget], scene)?.AddRows ? { ...row, widget } : row;
}

function describeRowOf(node: FormNode, scene: Scene): SchemaField | undefined {
  const widget = node.parent?.createRow && rowInfoOf(node.parent, scene)?.widget;
  return widget ? { ...describeNode(node), widget } : undefined;
}

export interface ChildrenProps extends PartProps {
  /** Only these are drawn, in this order. */
  keys?: () => readonly string[] | undefined;
  layout?: readonly LayoutItem[];
}

/** Draws a group's children. */
export function Children({ node, scene, keys, layout = schemaOf(node).override.layout ?? [] }: ChildrenProps): View {
  const parts = computed(() => {
    const all = node.children();
    const wanted = keys?.()?.filter((key) => all.has(key));
    return wanted ? new Map(wanted.map((key) => [key, all.get(key) as FormNode])) : all;
  });
  return <Layout items={layout} parts={parts} draw={(child: FormNode) => <Part node={child} scene={scene} />} />;
}

/** @param inner what stands for the parts of a field's one value */
function Fieldset({ node, scene, inner }: PartProps & { inner: FormNode | undefined }): View {
  const id = scene.idOf(node);
  const notes = createNotes(node, scene, { inner });
  const content = inner ?? node;
  const label = (): string => labelOf(node, scene.messages);
  const open = (): void => {
    node.open?.();
    focusInto(document.getElementById(id));
  };
  const fields = (
    <Show
      when={() => !node.open || node.children().size > 0}
      fallback={
        <button type="button" onClick={open}>
          {() => scene.messages.add(label())}
        </button>
      }
    >
      <Children node={content} scene={scene} />
    </Show>
  );
  return (
    <fieldset
      id={id}
      class={[content.createRow ? 'hv-list' : 'hv-group', describeNode(content).widget === 'table' && 'hv-row-table']}
      disabled={content.createRow && describeNode(node).readOnly}
      aria-describedby={notes.describedBy}
      data-invalid={notes.isInvalid}
    >
      <legend>{label}</legend>
      {notes.description}
      {notes.messages}
      {content.createRow ? <Rows node={content} scene={scene} /> : fields}
    </fieldset>
  );
}

function Rows({ node, scene }: PartProps): View {
  const { messages } = scene;
  const list = node.part as FormArray<Field<unknown>>;
  const rowInfo = rowInfoOf(node, scene);
  const AddRows = rowInfo && lookUpWidget(widgetNames(rowInfo), scene)?.AddRows;
  const isTable = describeNode(node).widget === 'table';
  const addId = `${scene.idOf(node)}-add`;
  const max = describeNode(node).constraints?.max ?? Number.POSITIVE_INFINITY;
  const rows = computed(() => [...node.children().values()]);
  const add = (): void => {
    if (rows().length >= max) return;
    list.push();
    focusInto(document.getElementById(scene.idOf(rows().at(-1) as FormNode)));
  };
  // A button that has nothing to do is marked, not disabled, since disabling it would drop the focus.
  const row = (child: FormNode, index: () => number): View => {
    const action = (text: string, sign: string, run: () => void, isIdle?: () => boolean): View => (
      <button
        type="button"
        aria-label={() => `${text}: ${labelOf(child, messages)}`}
        aria-disabled={isIdle}
        onClick={run}
      >
        {isTable ? sign : text}
      </button>
    );
    const remove = (): void => {
      document.getElementById(addId)?.focus();
      list.remove(index());
    };
    return (
      <div class="hv-row">
        <Part node={child} scene={scene} />
        <div class="hv-row-actions">
          {action(
            messages.moveUp,
            '↑',
            () => list.move(index(), index() - 1),
            () => index() === 0,
          )}
          {action(
            messages.moveDown,
            '↓',
            () => list.move(index(), index() + 1),
            () => index() === rows().length - 1,
          )}
          {action(messages.remove, '×', remove)}
        </div>
      </div>
    );
  };
  return (
    <>
      <For each={rows}>{row}</For>
      {AddRows ? (
        <AddRows list={list} info={rowInfo} id={addId} room={() => max - rows().length} />
      ) : (
        <button type="button" id={addId} aria-disabled={() => rows().length >= max} onClick={add}>
          {() => messages.add(labelOf(node, messages))}
        </button>
      )}
    </>
  );
}

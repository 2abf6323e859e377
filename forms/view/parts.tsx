import { computed, For, HaversackError, Show, untrack, type View } from '../../runtime/index';
import { deepEqual, getOwn } from '../../runtime/internal';
import type { FormNode } from '../node';
import type { Field, FormArray } from '../types';
import { describeNode } from '../zod/build';
import type { SchemaField } from '../zod/schema-fields';
import { createNotes } from './notes';
import { focusInto, labelOf, type Scene } from './scene';
import { WIDGETS, type Widget, widgetNames } from './widgets';

interface PartProps {
  node: FormNode;
  scene: Scene;
}

/** Draws a field, a group or a list. */
export function Part({ node, scene }: PartProps): View {
  // A field that branches of a union share may be described otherwise in each.
  const info = computed(() => describeNode(node), { equals: deepEqual });
  return () => {
    const current = info();
    return untrack(() => {
      if (current.widget === 'hidden') return null;
      if (node.state && !node.createRow) return <FieldPart node={node} scene={scene} info={current} />;
      return <Fieldset node={node} scene={scene} />;
    });
  };
}

/** Draws a group's children: all of them, or those with the given keys. */
export function Children({ node, scene, keys }: PartProps & { keys?: () => readonly string[] | undefined }): View {
  const children = (): FormNode[] =>
    keys?.()?.flatMap((key) => node.children().get(key) ?? []) ?? [...node.children().values()];
  return <For each={children}>{(child) => <Part node={child} scene={scene} />}</For>;
}

function findWidget(node: FormNode, info: SchemaField, { widgets }: Scene): Widget {
  const names = widgetNames(info);
  const [widget] = [widgets, WIDGETS].flatMap((source) => names.flatMap((name) => getOwn(source, name) ?? []));
  if (widget) return widget;
  throw new HaversackError(
    'forms/unknown-widget',
    `The field "${node.path()}" asks for the widget "${names[0]}". Give it to SchemaForm in "widgets".`,
  );
}

function FieldPart({ node, scene, info }: PartProps & { info: SchemaField }): View {
  const id = scene.idOf(node);
  const notes = createNotes(node, scene);
  const Control = findWidget(node, info, scene);
  const attributes = {
    id,
    'aria-describedby': notes.describedBy,
    'aria-invalid': notes.isInvalid,
    'aria-required': (info.required && info.type !== 'boolean' && info.type !== 'file') || undefined,
  };
  const control = (
    <Control field={node.part as Field<unknown>} info={info} attributes={attributes} messages={scene.messages} />
  );
  const isBox = info.type === 'boolean' && info.widget !== 'radio';
  return (
    <div class="hv-field" data-type={info.type}>
      {isBox && control}
      <label id={`${id}-label`} for={id}>
        {() => labelOf(node, scene.messages)}
      </label>
      {notes.description}
      {!isBox && control}
      {notes.messages}
    </div>
  );
}

function Fieldset({ node, scene }: PartProps): View {
  const id = scene.idOf(node);
  const notes = createNotes(node, scene);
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
      <Children node={node} scene={scene} />
    </Show>
  );
  return (
    <fieldset
      id={id}
      class={node.createRow ? 'hv-list' : 'hv-group'}
      aria-describedby={notes.describedBy}
      data-invalid={notes.isInvalid}
    >
      <legend>{label}</legend>
      {notes.description}
      {notes.messages}
      {node.createRow ? <Rows node={node} scene={scene} /> : fields}
    </fieldset>
  );
}

function Rows({ node, scene }: PartProps): View {
  const { messages } = scene;
  const list = node.part as FormArray<unknown>;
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
    const action = (text: string, run: () => void, isIdle?: () => boolean): View => (
      <button
        type="button"
        aria-label={() => `${text}: ${labelOf(child, messages)}`}
        aria-disabled={isIdle}
        onClick={run}
      >
        {text}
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
            () => list.move(index(), index() - 1),
            () => index() === 0,
          )}
          {action(
            messages.moveDown,
            () => list.move(index(), index() + 1),
            () => index() === rows().length - 1,
          )}
          {action(messages.remove, remove)}
        </div>
      </div>
    );
  };
  return (
    <>
      <For each={rows}>{row}</For>
      <button type="button" id={addId} aria-disabled={() => rows().length >= max} onClick={add}>
        {() => messages.add(labelOf(node, messages))}
      </button>
    </>
  );
}

// A field, or a list or a group that a widget draws as one.
import { kindOf, type SchemaField } from '../../model/index';
import { describeDeeply } from '../../model/internal';
import { HaversackError, type View, writable } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import { bindWhole } from '../bind';
import { write } from '../node';
import type { FormNode } from '../node-types';
import type { Field } from '../types';
import { type Offer, schemaOf } from '../zod/plan';
import { createNotes } from './notes';
import { labelOf, type Scene } from './scene';
import type { Widget } from './widget';
import { PICKED, TYPED, widgetNames } from './widgets/built-in';

export function isLeaf(node: FormNode): boolean {
  return node.state !== undefined && !node.createRow;
}

/** A part's description, with what is inside it where a widget may need that. */
export function describeWhole(node: FormNode, info: SchemaField): SchemaField {
  const { key, shape } = schemaOf(node);
  return /array|other|object|union/.test(info.type) ? { ...describeDeeply([key, shape()]), ...info } : info;
}

export function lookUpWidget(names: string[], { widgets }: Scene): Widget | undefined {
  return [widgets, TYPED, PICKED].flatMap((source) => names.flatMap((name) => getOwn(source, name) ?? []))[0];
}

/** Gives nothing for a part that is drawn as the parts in it. */
export function findWidget(node: FormNode, info: SchemaField, scene: Scene, hasLines: boolean): Widget | undefined {
  const names = widgetNames(info, { isOffered: schemaOf(node).offer !== undefined, hasLines });
  const widget = lookUpWidget(names, scene);
  // One that adds rows is a widget for them.
  if (!isLeaf(node)) return widget?.AddRows && node.createRow ? undefined : widget;
  if (widget || names.length === 0) return widget;
  throw new HaversackError(
    'forms/unknown-widget',
    `The field "${node.path()}" asks for the widget "${names[0]}". Give it to SchemaForm in "widgets".`,
  );
}

function asField(node: FormNode): Field<unknown> {
  if (isLeaf(node)) return node.part as Field<unknown>;
  const value = writable(node.value, (next) => write(() => node.edit(next)));
  const setPending: Field<unknown>['setPending'] = (first, final) => {
    value.set(first);
    const shown = value.peek();
    final.then(
      (last) => value.peek() === shown && value.set(last),
      () => {},
    );
  };
  return { ...(node.part as Field<unknown>), value, setPending, bind: (option) => bindWhole(node, option) };
}

function fixedOffer(info: SchemaField, { messages }: Scene): Offer {
  const own = info.item ?? info;
  const words = info.widget === 'yes-no' ? { true: messages.yes, false: messages.no } : undefined;
  const labels = { ...words, ...own.labels, ...info.labels };
  const values =
    own.type === 'boolean' ? [true, false] : (own.options ?? own.members?.flatMap(({ options = [] }) => options) ?? []);
  const options = values.map((value) => ({
    value,
    label: kindOf({ type: 'enum' }).show(value, { type: 'enum', labels }),
  }));
  return { options, isLoading: false };
}

export interface FieldPartProps {
  node: FormNode;
  scene: Scene;
  info: SchemaField;
  widget: Widget;
}

export function FieldPart({ node, scene, info, widget: Control }: FieldPartProps): View {
  const id = scene.idOf(node);
  const notes = createNotes(node, scene, { isWhole: true });
  const isBox = info.type === 'boolean' && info.widget !== 'radio' && info.widget !== 'yes-no';
  const isAsked = info.required && !isBox && !info.readOnly && !/file|array|object/.test(info.type);
  const attributes = {
    id,
    'aria-describedby': notes.describedBy,
    'aria-invalid': notes.isInvalid,
    'aria-required': (isAsked && (info.type !== 'boolean' || info.widget === 'yes-no')) || undefined,
  };
  const fixed = fixedOffer(info, scene);
  const own = (
    <Control
      field={asField(node)}
      info={info}
      attributes={attributes}
      messages={scene.messages}
      locale={scene.tools.locale}
      choices={schemaOf(node).offer ?? (() => fixed)}
    />
  );
  const isDisabled = info.readOnly && !Object.values(TYPED).includes(Control);
  const control = isDisabled ? (
    <fieldset class="hv-read-only" disabled>
      {own}
    </fieldset>
  ) : (
    own
  );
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

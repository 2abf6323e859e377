import type { SchemaField } from '../../model/index';
import type { View } from '../../runtime/index';
import type { Field, FormArray } from '../types';
import type { Offer } from '../zod/plan';
import type { Words } from './messages';

export interface WidgetProps {
  /** Its `value` can be read and set, and `bind()` ties it to a native control. */
  field: Field<unknown>;
  /** What the schema says about the field. */
  info: SchemaField;
  /** Spread these onto the element that takes the focus: they tie it to its label and its messages. */
  attributes: {
    id: string;
    'aria-describedby': () => string | undefined;
    'aria-invalid': () => true | undefined;
    'aria-required': true | undefined;
  };
  messages: Words;
  /** The form's `locale`, which says how numbers are typed. */
  locale?: string;
  /** The options of an enum, or those that `overrides` gives it at the moment. */
  choices(): Offer;
}

/** Draws the control of one field. The label, description and messages are drawn around it. */
export interface Widget {
  (props: WidgetProps): View;
  /** In a list of this widget's fields, it is drawn in place of the button that adds an empty row. */
  AddRows?: (props: AddRowsProps) => View;
}

export interface AddRowsProps {
  list: FormArray<Field<unknown>>;
  /** What the schema says about a row. */
  info: SchemaField;
  /** For the element that takes the focus when a row is removed. */
  id: string;
  /** How many more rows the schema allows. */
  room(): number;
}

import type { SchemaField } from '../../../model/index';
import type { Widget } from '../widget';
import { MultiSelect, Select, ticks } from './choices';
import { FileInput, FilesInput } from './files';
import { DateInput, input, JsonInput, NumberInput, Suggestions, TextArea } from './inputs';
import { Tags } from './tags';

/** Text that may be longer than this gets several lines. */
const ONE_LINE = 255;

/** Those that show a read-only value by themselves. Any other is disabled. */
export const TYPED: Record<string, Widget> & { json: Widget } = {
  string: /* @__PURE__ */ input(),
  password: /* @__PURE__ */ input('password'),
  tel: /* @__PURE__ */ input('tel'),
  textarea: TextArea,
  json: JsonInput,
  suggestions: Suggestions,
  number: NumberInput,
  bigint: NumberInput,
  money: NumberInput,
  percent: NumberInput,
  date: DateInput,
  datetime: DateInput,
};

export const PICKED: Record<string, Widget> = {
  boolean: ({ field, attributes }) => <input type="checkbox" {...field.bind()} {...attributes} />,
  enum: Select,
  select: Select,
  multiselect: MultiSelect,
  radio: /* @__PURE__ */ ticks('radio'),
  'yes-no': /* @__PURE__ */ ticks('radio'),
  checkboxes: /* @__PURE__ */ ticks('checkbox'),
  tags: Tags,
  file: FileInput,
  files: FilesInput,
};

export interface Circumstances {
  /** Whether it is given options at run time. */
  isOffered: boolean;
  /** Whether the text that was loaded has a line break. */
  hasLines: boolean;
}

/** The names under which a field's widget is looked for, the most specific first. None if it is drawn as its parts. */
export function widgetNames(info: SchemaField, { isOffered, hasLines }: Partial<Circumstances> = {}): string[] {
  const { widget, type, kind, format, constraints, item, members } = info;
  if (widget) return [widget];
  if (type === 'array' || kind === 'set') {
    if (isOffered || (kind === 'set' && item?.type === 'enum')) return ['checkboxes'];
    return kind === 'set' && item?.type === 'string' ? ['tags'] : [];
  }
  if (isOffered) return ['enum'];
  if (kind === 'union' && members?.every(isText))
    return [members.some(({ options }) => options) ? 'suggestions' : 'string'];
  if (kind === 'json' || kind === 'bigint') return [kind];
  if (type === 'other' || type === 'object' || type === 'union') return [];
  const isLong = type === 'string' && !format && (hasLines || (constraints?.max ?? 0) > ONE_LINE);
  return [...(isLong ? ['textarea'] : []), ...(format ? [format] : []), type];
}

function isText({ type, options }: SchemaField): boolean {
  return type === 'string' || options?.every((option) => typeof option === 'string') === true;
}

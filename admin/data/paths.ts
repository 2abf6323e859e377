// Names that may go on through a reference, as `customer.city` does.
import { keysAt, type Shape, shapeOfField, valuesAt } from '../../model/internal';
import { toValue } from '../../runtime/index';
import type { Key, Row } from '../schema';
import type { Model } from './collection';
import { type Field, isAmong, stepsTo } from './fields';

export interface Paths {
  /** Describes a field, also a hidden one. Its `key` is the whole name. */
  fieldAt(name: string): Field | undefined;
  shapeAt(name: string): Shape | undefined;
  /** Whether the server keeps a field from this user, or the reference that leads to it. It is live. */
  isHidden(name: string): boolean;
  /** A live read of a field, as its form shows it. A name that passes a list may give a list. */
  read(record: Row, name: string): unknown;
  referenceOf(name: string): Model | undefined;
  /** What to ask the source for, to sort by a field: for a reference, the title of the record that it names. */
  toOrder(sort: string | undefined): string[];
}

interface Parts extends Pick<Model, 'options' | 'shown'> {
  fields: Field[];
  hidden(): readonly string[];
  /** Whether the source can sort by a dotted name. */
  follows: boolean;
}

export function createPaths({ options, fields, shown, hidden, follows }: Parts): Paths {
  const references = (options.references ?? {}) as Record<string, Field['reference']>;

  /** The reference by which a name leaves this collection. */
  function leave(name: string): { field: string; to: Model; rest: string } | undefined {
    const field = Object.keys(references).find((each) => name.startsWith(`${each}.`));
    if (field) return { field, to: toValue(references[field]) as Model, rest: name.slice(field.length + 1) };
  }

  function fieldAt(name: string): Field | undefined {
    const link = leave(name);
    const steps = link
      ? [fieldAt(link.field), link.to.fieldAt(link.rest)]
      : stepsTo(fields, name).map(([first]) => first);
    const last = steps.at(-1);
    return last && steps.length > 1 ? { ...last, key: name, label: steps.map((step) => step?.label).join(': ') } : last;
  }

  function isHidden(name: string): boolean {
    const link = leave(name);
    return isAmong(name, hidden()) || Boolean(link?.to.isHidden(link.rest));
  }

  const referenceOf = (name: string): Model | undefined => toValue(fieldAt(name)?.reference) as Model | undefined;

  return {
    fieldAt,
    isHidden,
    referenceOf,
    shapeAt(name) {
      const link = leave(name);
      return link ? link.to.shapeAt(link.rest) : shapeOfField(options.schema, name) || undefined;
    },
    read(record, name) {
      const [top = name] = name.split('.');
      if (top === name) return shown(name, record[name], record);
      const link = leave(name);
      const values = link
        ? keysAt(record, link.field).flatMap(({ value }) => {
            const other = link.to.source.lookUp(value as Key);
            return (other && link.to.read(other, link.rest)) ?? [];
          })
        : valuesAt({ [top]: shown(top, record[top], record) }, name).map(({ value }) => value);
      return values.length > 1 ? values : values[0];
    },
    toOrder(sort = '') {
      const name = sort.replace(/^-/, '');
      if (!fieldAt(name) || isHidden(name) || (name.includes('.') && !follows)) return [];
      const to = follows ? referenceOf(name) : undefined;
      const title = to?.options.title;
      const isTitled = typeof title === 'string' && title !== to?.keyField && !to?.isHidden(title);
      return [isTitled ? `${sort}.${title}` : sort];
    },
  };
}

import type { Row } from '../schema';
import type { Field } from './fields';
import type { Column } from './options';

export type ListColumn = Column<Row> & { label: string; info?: Field };

const SHOWN_AT_FIRST = 6;

/** A column for each field, with the first few that fit a cell on show. */
export function defaultColumns(fields: Field[]): ListColumn[] {
  const first = fields.filter(fitsCell).slice(0, SHOWN_AT_FIRST);
  return fields.map((info) => ({ key: info.key, label: info.label, info, hidden: !first.includes(info) }));
}

function fitsCell({ type, kind = type, constraints, widget }: Field): boolean {
  return (
    /^(string|number|bigint|boolean|date|enum)$/.test(kind) &&
    !(type === 'string' && (widget === 'textarea' || (constraints?.max ?? 0) > 255))
  );
}

import { loosen } from '../../model/internal';
import { exportCsv } from '../csv/export';
import type { Row } from '../schema';
import type { Model } from './collection';
import { passwordsOf, withoutUnseen } from './unseen';

/** The screens never show a password, so the file has neither the value nor a column for it. */
export function toCsv({ fields, options }: Model, records: Row[], locale: string): string {
  const paths = passwordsOf(fields).map(({ path }) => path);
  const rows = records.map((record) => withoutUnseen({ ...record }, { children: fields }) as Row);
  return exportCsv(rows, loosen(options.schema, paths, 'omit'), { locale });
}

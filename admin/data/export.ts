import { loosen } from '../../model/internal';
import { exportCsv } from '../csv/export';
import type { Row } from '../schema';
import type { Model } from './collection';
import { passwordsOf, withoutUnseen } from './unseen';

/** The screens never show a password or a hidden field, so the file has neither the value nor a column for it. */
export function toCsv(model: Model, records: Row[], locale: string): string {
  const fields = model.fields();
  const hidden = model.source.hidden().map((name) => name.split('.'));
  const paths = [...passwordsOf(fields).map(({ path }) => path), ...hidden];
  const rows = records.map((record) => withoutUnseen({ ...record }, { children: fields }) as Row);
  return exportCsv(rows, loosen(model.options.schema, paths, 'omit'), { locale });
}

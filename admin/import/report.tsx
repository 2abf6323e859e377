import type { View } from '../../runtime/index';
import type { CsvError } from '../csv/problems';
import type { Model } from '../data/collection';
import type { Row } from '../schema';
import { Value } from '../shell/value';
import type { AdminTexts } from '../texts';

const PROBLEMS_SHOWN = 100;
const ROWS_SHOWN = 5;

function Scrolling(props: { label: string; headers: string[]; rows: View[][] }): View {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
    <section class="hv-scroll" aria-label={props.label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {props.headers.map((header) => (
              <th scope="col">{header}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {props.rows.map((cells) => (
            <tr>
              {cells.map((cell) => (
                <td>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Problems({ model, errors, texts }: { model: Model; errors: CsvError[]; texts: AdminTexts }): View {
  if (errors.length === 0) return null;
  const title = texts.problems(errors.length);
  const columnOf = ({ column, field }: CsvError): string | undefined =>
    column ?? model.fields().find(({ key }) => key === field)?.label;
  return (
    <>
      <h2 class="hv-error">{title}</h2>
      {errors.length > PROBLEMS_SHOWN && <p class="hv-muted">{texts.firstProblems(PROBLEMS_SHOWN)}</p>}
      <Scrolling
        label={title}
        headers={[texts.line, texts.column, texts.problem]}
        rows={errors.slice(0, PROBLEMS_SHOWN).map((error) => [error.line, columnOf(error), error.message])}
      />
    </>
  );
}

export function Preview({
  model,
  rows,
  keys,
  texts,
}: {
  model: Model;
  rows: Row[];
  keys: string[];
  texts: AdminTexts;
}): View {
  if (rows.length === 0) return null;
  const fields = model.fields().filter(({ key, widget }) => keys.includes(key) && widget !== 'password');
  const cells = rows
    .slice(0, ROWS_SHOWN)
    .map((row) => fields.map((info) => <Value value={model.shown(info.key, row[info.key], row)} info={info} brief />));
  return (
    <>
      <h2>{texts.preview}</h2>
      <Scrolling label={texts.preview} headers={fields.map(({ label }) => label)} rows={cells} />
    </>
  );
}

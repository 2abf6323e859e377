import { loosen } from '../../model/internal';
import { useBlocker } from '../../router/index';
import { batch, match, onCleanup, resource, Show, type Signal, signal, untrack, type View } from '../../runtime/index';
import { csvFieldsOf, findColumns } from '../csv/columns';
import { describeSize, MAX_BYTES } from '../csv/decode';
import { EMPTY } from '../csv/guard';
import { openCsv, readCsv } from '../csv/import';
import type { Converted } from '../csv/rows';
import type { CsvTable } from '../csv/table';
import type { Model } from '../data/collection';
import { BackToList } from '../record/frame';
import type { Row } from '../schema';
import { createElementId } from '../shell/dialog';
import { describeFailure, Heading } from '../shell/parts';
import { useScene } from '../shell/scene';
import type { AdminTexts } from '../texts';
import { Preview, Problems } from './report';
import { neededPasswords, storeRows, type Tally, withoutRepeats } from './store-rows';
import { IMPORT_TEXTS } from './texts';

/** One locale for each common way to write numbers and dates. */
const LOCALES = { 'en-US': '1,234.5 · 12/31/2025', 'en-GB': '1,234.5 · 31/12/2025', de: '1.234,5 · 31.12.2025' };

export default function ImportScreen({ model }: { model: Model }): View {
  const texts = { ...IMPORT_TEXTS, ...useScene().texts } as AdminTexts;
  const id = createElementId();
  const [file, isStoring] = [signal<File>(), signal(false)];
  const opened = resource((signal) => file() && openCsv(file() as File, model.options.schema, { signal }));
  if (model.relations) model.source.askHidden?.();
  useBlocker(isStoring, { message: texts.importUnfinished });
  return (
    <>
      <Heading title={texts.importTitle(model.label)} above={<BackToList model={model} />} />
      <div class="hv-card hv-import">
        <div class="hv-field">
          <label for={id}>{texts.file}</label>
          <p id={`${id}-hint`} class="hv-description">
            {texts.fileHint(describeSize(MAX_BYTES))}
          </p>
          <input
            id={id}
            type="file"
            accept=".csv,.tsv,.txt,text/csv"
            aria-describedby={`${id}-hint`}
            disabled={isStoring}
            // Or a file that has been mended could not be chosen again.
            onClick={(event) => Object.assign(event.currentTarget, { value: '' })}
            onChange={(event) => file.set(event.currentTarget.files?.[0] ?? file())}
          />
        </div>
        {match(opened, (now) => {
          if (now.state === 'error') return <Failure error={now.error} />;
          if (now.state === 'loading') return file() && <progress aria-label={texts.checking} />;
          if (!now.value || 'errors' in now.value)
            return (
              <div role="alert">
                <Problems model={model} errors={now.value?.errors ?? []} texts={texts} />
              </div>
            );
          return <Review model={model} table={now.value} texts={texts} isStoring={isStoring} />;
        })}
      </div>
    </>
  );
}

interface ReviewProps {
  model: Model;
  table: CsvTable & { encoding: string };
  texts: AdminTexts;
  isStoring: Signal<boolean>;
}

function Review({ model, table, texts, isStoring }: ReviewProps): View {
  const headers = table.header.cells;
  const all = csvFieldsOf(model.options.schema).map((field) => ({
    ...field,
    label: model.fields().find(({ key }) => key === field.key)?.label ?? field.label,
  }));
  /** A key that the server gave still says which record a row is. */
  const fields = all.filter(
    ({ key }) => key === model.keyField || !(model.generated.includes(key) || model.isHidden(key)),
  );
  const columns = signal(
    Object.fromEntries(
      all.map((field): [string, number | null] => [
        field.key,
        fields.includes(field) ? (findColumns(field, headers)[0] ?? null) : null,
      ]),
    ),
  );
  const [locale, updates, done, tally] = [signal(''), signal(false), signal(0), signal<Tally & { total: number }>()];
  const keysInFile = (): string[] =>
    fields.flatMap(({ key, path }) => (columns()[key] === null ? [] : (path[0] as string)));
  const hasKeys = (): boolean => columns()[model.keyField] !== null;
  const cellsByLine = new Map(table.rows.map(({ line, cells }) => [line, cells]));
  function hasValue(line: number, path: string): boolean {
    const text = cellsByLine.get(line)?.[columns.peek()[path] ?? -1]?.trim();
    return Boolean(text) && text !== EMPTY;
  }
  let stopper = new AbortController();
  onCleanup(() => stopper.abort());

  const checked = resource(async (signal) => {
    const defaults = (): Row => model.withStandIns(model.isKeyMade ? { [model.keyField]: model.makeKey() } : {});
    const [options, mayRepeat] = [
      { columns: columns(), locale: locale() || undefined, defaults, signal, onProgress: done.set },
      hasKeys(),
    ];
    // Progress is written from here on, which must not happen while the inputs are being read.
    await Promise.resolve();
    const schema = loosen(model.inputSchema(), mayRepeat ? neededPasswords(model) : [], 'optional');
    const result = await readCsv<Row>(table, schema, options);
    return mayRepeat ? withoutRepeats(model, result, hasValue, texts.repeatedKey) : result;
  });

  async function store(result: Converted<Row>): Promise<void> {
    stopper = new AbortController();
    batch(() => {
      done.set(0);
      isStoring.set(true);
    });
    const outcome = await storeRows(model, result, {
      update: updates() ? fields.flatMap(({ key }) => (columns()[key] === null ? [] : key)) : undefined,
      hasValue,
      texts,
      signal: stopper.signal,
      onProgress: done.set,
    });
    batch(() => {
      isStoring.set(false);
      tally.set({ ...outcome, errors: [...result.errors, ...outcome.errors], total: table.rows.length });
    });
  }

  function select(
    label: string,
    value: () => unknown,
    options: [string, string][],
    onChange: (value: string) => void,
  ): View {
    const id = createElementId();
    return (
      <div class="hv-field">
        <label for={id}>{label}</label>
        <select
          id={id}
          value={() => String(value() ?? '')}
          disabled={isStoring}
          onChange={(event) => onChange(event.currentTarget.value)}
        >
          {options.map(([each, text]) => (
            <option value={each}>{text}</option>
          ))}
        </select>
      </div>
    );
  }

  const choices: [string, string][] = [
    ['', texts.noColumn],
    ...headers.map((header, i): [string, string] => [String(i), header || `#${i + 1}`]),
  ];
  const review = (
    <>
      <p class="hv-muted">{texts.fileFacts(table.rows.length, table.encoding.toUpperCase())}</p>
      <h2>{texts.mapping}</h2>
      <div class="hv-filters">
        {fields.map(({ key, label }) =>
          select(
            label,
            () => columns()[key],
            choices,
            (index) => columns.update((all) => ({ ...all, [key]: index ? Number(index) : null })),
          ),
        )}
      </div>
      <h2>{texts.importOptions}</h2>
      <div class="hv-filters">
        {select(texts.fileLocale, locale, [['', texts.detect], ...Object.entries(LOCALES)], locale.set)}
        <Show when={() => hasKeys() && model.can('edit')}>
          {select(
            texts.existing,
            updates,
            [
              ['false', texts.skipExisting],
              ['true', texts.updateExisting],
            ],
            (text) => updates.set(text === 'true'),
          )}
        </Show>
      </div>
      {match(checked, (now) => {
        if (now.state === 'error') return <Failure error={now.error} />;
        if (now.state === 'loading')
          return <progress aria-label={texts.checking} max={table.rows.length} prop:value={done} />;
        const { rows, errors } = now.value;
        return (
          <>
            <Preview model={model} rows={rows} keys={untrack(keysInFile)} texts={texts} />
            <Problems model={model} errors={errors} texts={texts} />
            <div class="hv-actions" hidden={rows.length === 0}>
              {/* One button for both, so that it keeps the focus. */}
              <button
                type="button"
                class={() => !isStoring() && 'hv-primary'}
                onClick={() => (isStoring() ? stopper.abort() : store(now.value))}
              >
                {() => (isStoring() ? texts.stop : texts.importRows(rows.length))}
              </button>
              <Show when={isStoring}>
                <label class="hv-progress">
                  {() => texts.importing(done(), rows.length)}
                  <progress max={rows.length} prop:value={done} />
                </label>
              </Show>
            </div>
          </>
        );
      })}
    </>
  );
  return (
    <Show when={tally} fallback={review}>
      {({ errors, total, ...counts }) => (
        <>
          <p class="hv-banner" role="status" tabIndex={-1} ref={(node) => node.focus()}>
            {texts.imported({ ...counts, left: total - counts.created - counts.updated - counts.skipped })}
          </p>
          <Problems model={model} errors={errors} texts={texts} />
        </>
      )}
    </Show>
  );
}

function Failure(props: { error: unknown }): View {
  return (
    <p class="hv-error" role="alert">
      {describeFailure(props.error)}
    </p>
  );
}

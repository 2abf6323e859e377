import { batch, effect, Show, signal, untrack, type View } from 'haversack';
import { createFormFromSchema } from 'haversack/forms/zod';
import { createResource, invalidate, toFormErrors } from 'haversack/http';
import { Airport } from '../schemas';
import { Control, Failure } from '../ui/control';
import { api } from './api';

/** Stands in the URL for an airport that has no code yet. Real codes are in capitals. */
export const NEW = 'new';

export function AirportDialog({ code, onClose }: { code: string; onClose: () => void }): View {
  const isNew = code === NEW;
  const path = `airports/${encodeURIComponent(code)}`;
  const form = createFormFromSchema(Airport, { initial: { country: 'USA' } });
  const { iata, name, city, state, country, latitude, longitude } = form.fields;
  const stored = createResource(({ signal }) => api.get(path, { schema: Airport, signal }), {
    key: ['airport', code],
    enabled: !isNew,
  });
  const deleteError = signal<unknown>();

  // Loading never erases typing: a field that the person has edited keeps its edit.
  effect(() => {
    const airport = stored();
    if (airport) untrack(() => form.load(airport));
  });

  const finish = (): void =>
    batch(() => {
      onClose();
      invalidate(['airports']);
    });

  async function save(airport: Airport): Promise<void> {
    try {
      // Only what changed is sent, so that someone else's edit to another field stands.
      await (isNew ? api.post('airports', airport) : api.patch(path, form.changes()));
      finish();
    } catch (error) {
      form.setErrors(toFormErrors(error));
    }
  }

  function remove(): void {
    if (confirm(`Delete ${name.value()}?`)) api.delete(path).then(finish, deleteError.set);
  }

  return (
    <dialog
      aria-labelledby="airport-title"
      ref={(dialog) => dialog.showModal()}
      onClose={onClose}
      onCancel={(event) => form.dirty() && !confirm('Discard your changes?') && event.preventDefault()}
    >
      <form noValidate onSubmit={form.handleSubmit(save)}>
        <h2 id="airport-title">{isNew ? 'New airport' : `Airport ${code}`}</h2>
        <Failure error={() => form.errors()['']?.[0] ?? deleteError() ?? stored.error()} />
        <div class="fields">
          <Control label="Code" field={iata}>
            {(ids) => <input {...ids} {...iata.bind()} readOnly={!isNew} />}
          </Control>
          <Control label="Name" field={name}>
            {(ids) => <input {...ids} {...name.bind()} />}
          </Control>
          <Control label="City" field={city}>
            {(ids) => <input {...ids} {...city.bind()} />}
          </Control>
          <Control label="State" field={state}>
            {(ids) => <input {...ids} {...state.bind()} />}
          </Control>
          <Control label="Latitude" field={latitude}>
            {(ids) => <input {...ids} {...latitude.bind()} />}
          </Control>
          <Control label="Longitude" field={longitude}>
            {(ids) => <input {...ids} {...longitude.bind()} />}
          </Control>
          <Control label="Country" field={country}>
            {(ids) => <input {...ids} {...country.bind()} />}
          </Control>
        </div>
        <div class="bar">
          <span class="first">
            <Show when={stored}>
              <button type="button" class="danger" onClick={remove}>
                Delete
              </button>
            </Show>
          </span>
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button type="submit" class="primary" disabled={() => form.submitting() || !(isNew || stored())}>
            Save
          </button>
        </div>
      </form>
    </dialog>
  );
}

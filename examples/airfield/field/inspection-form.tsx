import { batch, Show, type Signal, type View } from 'haversack';
import { createFormFromSchema } from 'haversack/forms/zod';
import { createId } from 'haversack/offline';
import { CONDITIONS, Report } from '../schemas';
import { Control, Failure } from '../ui/control';
import { AirportPicker } from './airport-picker';
import { airports, inspections, useRecent } from './stores';

/** Picks an airport, then takes a report. The form outlives the choice, so changing the airport keeps what was typed. */
export function InspectionForm({ airport }: { airport: Signal<string> }): View {
  const form = createFormFromSchema(Report, { initial: { lightsWorking: true } });
  const { runway, condition, lightsWorking, notes } = form.fields;
  const chosen = () => airports.get(airport());
  const file = form.handleSubmit(async (report) => {
    // The form is cleared only once the inspection is on disk.
    await inspections.put({ ...report, id: createId(), airport: airport(), filedAt: new Date().toISOString() });
    batch(() => {
      useRecent().add(airport());
      airport.set('');
      form.reset();
    });
  });
  return (
    <Show when={chosen} fallback={<AirportPicker onPick={airport.set} />}>
      <form noValidate onSubmit={file}>
        <p class="bar">
          <b class="first">{() => `${chosen()?.name} (${airport()})`}</b>
          <button type="button" class="plain link" onClick={() => airport.set('')}>
            Change airport
          </button>
        </p>
        <Failure error={form.submitError} />
        <div class="fields">
          <Control label="Runway" field={runway}>
            {(ids) => <input {...ids} {...runway.bind()} placeholder="17/35" ref={(input) => input.focus()} />}
          </Control>
          <Control label="Condition" field={condition}>
            {(ids) => (
              <select {...ids} {...condition.bind()}>
                <option value="">Choose…</option>
                {CONDITIONS.map((name) => (
                  <option value={name}>{name}</option>
                ))}
              </select>
            )}
          </Control>
        </div>
        <label class="check">
          <input type="checkbox" {...lightsWorking.bind()} /> Runway lights are working
        </label>
        <Control label="Notes" field={notes}>
          {(ids) => <textarea {...ids} {...notes.bind()} rows={3} />}
        </Control>
        <button type="submit" class="primary" disabled={form.submitting}>
          File inspection
        </button>
      </form>
    </Show>
  );
}

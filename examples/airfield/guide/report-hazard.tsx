import { Show, type View } from 'haversack';
import { createId } from 'haversack/offline';
import { defineFormAction, type FormAction } from 'haversack/router';
import { HAZARD_KINDS } from '../choices';
import { HazardReport } from '../schemas';
import { Records } from './records';

export const reportHazard: FormAction<{ sent: boolean } | { error: string }> = defineFormAction(
  async (report, { params: { code = '' }, invalidate }) => {
    const { airports, hazards } = Records.use();
    if (!(await airports.get(code))) return { error: 'This airport is no longer listed.' };
    await hazards.put({ ...report, id: createId(), airport: code, reportedAt: new Date() });
    await invalidate(`/airports/${code}`);
    return { sent: true };
  },
  { schema: HazardReport, resetOnSuccess: true },
);

export function ReportHazard(): View {
  const problem = (): string | undefined => reportHazard.result?.errors?.details?.[0];
  return (
    <form method="POST" action={reportHazard} class="hv-card hv-form" aria-labelledby="report">
      <h2 id="report">Report a hazard</h2>
      <label class="hv-field">
        <b>Kind</b>
        <select name="kind">
          {HAZARD_KINDS.map((kind) => (
            <option>{kind}</option>
          ))}
        </select>
      </label>
      <label class="hv-field">
        <b>What did you see?</b>
        <textarea name="details" rows={3} required aria-invalid={() => Boolean(problem())} aria-describedby="outcome" />
      </label>
      <p id="outcome" role="status">
        <Show
          when={() => reportHazard.result?.sent}
          fallback={<span class="hv-error">{() => problem() ?? reportHazard.result?.error}</span>}
        >
          Thank you. The office has your report.
        </Show>
      </p>
      <div class="hv-actions">
        <button type="submit">{() => (reportHazard.submitting() ? 'Sending…' : 'Send report')}</button>
      </div>
    </form>
  );
}

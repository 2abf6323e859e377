import { Show, type View } from 'haversack';

export interface ControlProps {
  label: string;
  field: { path(): string; touched(): boolean; errors(): readonly string[] };
  /** Draws the input, given the props that tie it to the label and the message. */
  children: (ids: { id: string; 'aria-describedby': string }) => View;
}

/** A labelled input with its first error. */
export function Control({ label, field, children }: ControlProps): View {
  const id = `field-${field.path()}`;
  return (
    <div class="control">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': `${id}-error` })}
      <span class="error" id={`${id}-error`}>
        {() => field.touched() && field.errors()[0]}
      </span>
    </div>
  );
}

export function Failure(props: { error: () => unknown }): View {
  return (
    <Show when={props.error}>
      {(error) => (
        <p class="notice error" role="alert">
          {error instanceof Error ? error.message : String(error)}
        </p>
      )}
    </Show>
  );
}

import { useMemo } from 'react';
import { useSubscribe } from './use-subscribe';

/** What a field's `bind()` returns. */
interface LiveProps {
  name: () => string;
  value?: () => string;
  checked?: () => boolean;
  'aria-invalid': () => true | undefined;
  onChange(event: Event): void;
  onBlur(): void;
}

/** Props for React's `<input>`, `<select>` and `<textarea>`. */
export interface BoundProps {
  name: string;
  value?: string;
  checked?: boolean;
  'aria-invalid': true | undefined;
  onChange(event: { currentTarget: unknown }): void;
  onBlur(): void;
}

/**
 * Binds a form field to a React control, as `field.bind()` does in a Haversack view. A radio button passes its
 * `option`.
 * @example <input {...useBind(form.fields.name)} />
 */
export function useBind<T>(field: { bind(option?: T): LiveProps }, option?: NoInfer<T>): BoundProps {
  return useSubscribe(
    useMemo(() => {
      const { name, value, checked, 'aria-invalid': invalid, onChange, onBlur } = field.bind(option);
      return () => ({
        name: name(),
        ...(value && { value: value() }),
        ...(checked && { checked: checked() }),
        'aria-invalid': invalid(),
        onChange,
        onBlur,
      });
    }, [field, option]),
  );
}

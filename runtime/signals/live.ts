import type { Live } from './types';

/**
 * Reads something that is either fixed or live, as a component's props are.
 * @example const label = () => toValue(props.label).toUpperCase();
 */
export function toValue<T>(value: Live<T>): T {
  return typeof value === 'function' ? (value as () => T)() : value;
}

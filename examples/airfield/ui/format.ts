import type { Airport } from '../schemas';

export function formatTime(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function formatPlace({ city, state, country }: Airport): string {
  return [city, state].filter(Boolean).join(', ') || country;
}

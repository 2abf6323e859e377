import { dateFormat, parseDay, toLocalTime } from '../text/date-format';
import { toAscii } from '../text/digits';
import { TEXT_MESSAGES, type TextMessages } from '../text/messages';
import { numberFormat } from '../text/number-format';
import type { TextFormat } from '../types';
import type { Shape } from './shape';

type Format = Partial<TextFormat<unknown>>;

/** Gives the way in which each kind of field reads and shows its text. */
export function createFormats(locale: string | undefined, messages: Partial<TextMessages>): (shape: Shape) => Format {
  const number = numberFormat(locale, messages);
  const date = dateFormat(locale, messages);
  const error = messages.notADate ?? TEXT_MESSAGES.notADate;
  /** An instant is typed as the time on this device's clock, and stored in UTC. */
  const instant: TextFormat<string> = {
    parse(typed) {
      const text = toAscii(typed);
      const value = text && /^\d{4}-\d\d-\d\dT/.test(text) ? new Date(text).toJSON() : text && null;
      return value === null ? { error } : { value };
    },
    format: (value) => value && toLocalTime(new Date(value)),
  };
  return (shape) => {
    if (shape.type === 'number') return number;
    if (shape.type === 'date') return date;
    // Text that names no option is kept, for the schema to refuse in its own words.
    if (shape.type === 'enum')
      return {
        parse: (text) => ({ value: shape.options.find((option) => String(option) === text) ?? (text || undefined) }),
      };
    if (shape.format === 'date') return { parse: (text) => parseDay(text, locale, messages) };
    if (shape.format === 'datetime') return instant;
    return shape.type === 'string' ? { parse: (value) => ({ value }) } : {};
  };
}

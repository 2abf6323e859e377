import { toAscii } from '../text/digits';
import { TEXT_MESSAGES } from '../text/messages';
import { numberFormat } from '../text/number-format';
import { defineKind, type FieldInfo, type FieldKind } from './field-kind';

const DECIMAL = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;

/** Moves the point without the error of a multiplication. */
function shift(value: number, places: number): number {
  const [digits, exponent = 0] = String(value).split('e');
  return Number(`${digits}e${Number(exponent) + places}`);
}

/** A percentage whose schema stops at 1 is kept as a fraction. */
export function isFraction({ widget, constraints }: Pick<FieldInfo, 'widget' | 'constraints'>): boolean {
  return widget === 'percent' && (constraints?.max ?? constraints?.exclusiveMax ?? 100) <= 1;
}

function decimalsOf(currency: string | undefined): number {
  const format = currency ? new Intl.NumberFormat('en', { style: 'currency', currency }) : undefined;
  return format?.resolvedOptions().maximumFractionDigits ?? 2;
}

export function isMoney({ widget, currency }: FieldInfo): boolean {
  return widget === 'money' || currency !== undefined;
}

export const number: FieldKind = /* @__PURE__ */ defineKind({
  name: 'number',
  is: ({ type }) => type === 'number',
  typing(info, locale, messages) {
    const { parse, format } = numberFormat(locale, messages);
    const places = isFraction(info) ? 2 : 0;
    const sign = info.widget === 'percent' ? /%/ : isMoney(info) ? /(?![¢￠])\p{Sc}/u : undefined;
    return {
      parse(typed, control) {
        const parsed = parse(sign ? typed.replace(sign, '') : typed, control);
        return places && 'value' in parsed && parsed.value ? { value: shift(parsed.value, -places) } : parsed;
      },
      format(value) {
        if (typeof value !== 'number') return format(value as undefined);
        const shown = format(shift(value, places));
        if (!isMoney(info) || shown.includes('e')) return shown;
        // Zeros are added, and no digit is ever taken away.
        const [whole, fraction = ''] = shown.split(/[.,]/);
        const padded = fraction.padEnd(decimalsOf(info.currency), '0');
        return padded ? whole + format(0.5).charAt(1) + padded : shown;
      },
    };
  },
  show(value, info, locale) {
    if (typeof value !== 'number') return String(value);
    const { currency, widget } = info;
    const options: Intl.NumberFormatOptions = { maximumFractionDigits: 10 };
    if (widget === 'percent')
      return (isFraction(info) ? value : shift(value, -2)).toLocaleString(locale, { ...options, style: 'percent' });
    if (!isMoney(info)) options.useGrouping = Math.abs(value) >= 10_000;
    else
      Object.assign(
        options,
        { minimumFractionDigits: decimalsOf(currency) },
        currency && { style: 'currency', currency },
      );
    return value.toLocaleString(locale, options);
  },
  fromText: (typed) => (DECIMAL.test(typed) ? Number(typed) : undefined),
});

/** Digits, which spaces or apostrophes may group. */
function toBigint(typed: string): bigint | undefined {
  const digits = toAscii(typed).replace(/(?<=\d)[\s'’](?=\d{3})/g, '');
  return /^[-+]?\d+$/.test(digits) ? BigInt(digits) : undefined;
}

export const bigint: FieldKind = /* @__PURE__ */ defineKind({
  name: 'bigint',
  is: ({ kind }) => kind === 'bigint',
  typing: (_, __, messages) => ({
    parse(typed) {
      const value = toBigint(typed);
      return value === undefined && typed.trim() ? { error: messages?.notWhole ?? TEXT_MESSAGES.notWhole } : { value };
    },
  }),
  fromText: toBigint,
  fromJson: (value) =>
    typeof value === 'string' || Number.isSafeInteger(value) ? (toBigint(String(value)) ?? value) : value,
});

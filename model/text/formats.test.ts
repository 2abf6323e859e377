import fc from 'fast-check';
import { dateFormat, numberFormat, parseNumber } from 'haversack/forms';
import { afterEach, describe, expect, it, vi } from 'vitest';

afterEach(() => vi.unstubAllEnvs());

describe('a number', () => {
  it.each<[string | undefined, string, number | undefined]>([
    ['en', ' 1,234.5 ', 1234.5],
    ['en', '\u00a0-.5\n', -0.5],
    ['en', '12.', 12],
    ['en', '1e3', 1000],
    ['en', '  ', undefined],
    ['en-IN', '12,34,567', 1_234_567],
    ['de', '1.234,5', 1234.5],
    ['de', '1.234', 1234],
    ['de', '0,125', 0.125],
    ['de-CH', '1’234.5', 1234.5],
    ['fr', '1\u202f234 567,5', 1_234_567.5],
    ['sv', '−7', -7],
    ['ja', '１，２３４．５', 1234.5],
    ['ar-EG', '\u061c-١٬٢٣٤٫٥', -1234.5],
    ['fa', '۱۲۳', 123],
    [undefined, '1,5', 1.5],
    [undefined, '1.234', 1.234],
    [undefined, '1.234,5', 1234.5],
    [undefined, '1,234,567', 1_234_567],
  ])('in %s reads %j', (locale, text, value) => {
    expect(numberFormat(locale).parse(text)).toEqual({ value });
  });

  it.each<[string | undefined, string, string]>([
    [undefined, '1,234', '“,” marks decimals or thousands. Write it like 1234.5'],
    ['en', '1,5', '“,” marks decimals'],
    ['en', '0,125', '“,” marks decimals'],
    ['de', '1.5', '“.” marks decimals or thousands. Write it like 1234,5'],
    ['de', '1,234.5', '“.” marks decimals'],
    ['en', '1 2', 'Enter a number'],
    ['en', '1.2.3', 'Enter a number'],
    ['en', '12 kg', 'Enter a number'],
    ['en', '0x10', 'Enter a number'],
    ['en', '10²', 'Enter a number'],
    ['en', 'Infinity', 'Enter a number'],
    ['en', '9007199254740993', 'too many digits'],
  ])('in %s refuses %j', (locale, text, error) => {
    expect(numberFormat(locale).parse(text)).toEqual({ error: expect.stringContaining(error) });
  });

  it('reads back what Intl writes, and what it shows itself', () => {
    const locales = fc.constantFrom(
      'en',
      'en-IN',
      'de',
      'de-CH',
      'fr',
      'es',
      'pt-BR',
      'ru',
      'sv',
      'ar-EG',
      'fa',
      'he',
      'ja',
    );
    fc.assert(
      fc.property(locales, fc.integer(), (locale, thousandths) => {
        const value = thousandths / 1000;
        const { parse, format } = numberFormat(locale);
        expect([parse(value.toLocaleString(locale)), parse(format(value))]).toEqual([{ value }, { value }]);
      }),
      { seed: 5, numRuns: 500 },
    );
  });

  it('from a number input has a point, whatever the locale', () => {
    expect(numberFormat('de').parse('1.234', { type: 'number' })).toEqual({ value: 1.234 });
  });

  it('in a plain field may have spaces around it and other digits', () => {
    expect([' １２．５ ', '٣٫٥', '1,5'].map(parseNumber)).toEqual([
      { value: 12.5 },
      { value: 3.5 },
      { error: expect.any(String) },
    ]);
  });
});

describe('a date', () => {
  it.each<[string | undefined, string]>([
    [undefined, ' 2025-03-04 '],
    [undefined, '２０２５年３月４日'],
    ['de', '4.3.2025'],
    ['en-GB', '04/03/2025'],
    ['en-US', '3/4/2025'],
    ['ar-EG', '٤\u200f/٣\u200f/٢٠٢٥'],
  ])('in %s reads %j', (locale, text) => {
    expect(dateFormat(locale).parse(text)).toEqual({ value: new Date('2025-03-04') });
  });

  it('with no locale is read only where day and month cannot be mixed up', () => {
    const read = (text: string) => Object.values(dateFormat().parse(text))[0];
    expect(['13/4/2025', '4/13/2025', ''].map(read)).toEqual([
      new Date('2025-04-13'),
      new Date('2025-04-13'),
      undefined,
    ]);
    expect(read('3/4/2025')).toContain('which is the day');
    expect(read('13/4/25')).toContain('four digits');
    expect(['2025-02-30', 'soon'].map(read)).toEqual(Array(2).fill('Enter a real date, such as 2025-12-31'));
  });

  it.each(['Pacific/Pago_Pago', 'UTC', 'Asia/Kolkata', 'Pacific/Kiritimati'])('keeps its day in %s', (zone) => {
    vi.stubEnv('TZ', zone);
    expect(new Date(2025, 0, 1).getTimezoneOffset() === 0).toBe(zone === 'UTC');
    const { parse, format } = dateFormat();
    const { value } = parse('2025-01-01') as { value: Date };
    expect([value.toISOString(), format(value), format(new Date(2025, 0, 1))]).toEqual([
      '2025-01-01T00:00:00.000Z',
      '2025-01-01',
      '2025-01-01',
    ]);
  });
});

/** What a person is told when their text cannot be read. */
export interface TextMessages {
  notANumber(example: string): string;
  /** `separator` could mark decimals or thousands. */
  ambiguousNumber(separator: string, example: string): string;
  tooManyDigits: string;
  notWhole?: string;
  notJson?: string;
  notADate: string;
  notATime?: string;
  ambiguousDate: string;
  shortYear: string;
}

export const TEXT_MESSAGES: Required<TextMessages> = {
  notANumber: (example) => `Enter a number, such as ${example}`,
  ambiguousNumber: (separator, example) =>
    `It is unclear whether “${separator}” marks decimals or thousands. Write it like ${example}`,
  tooManyDigits: 'This number has too many digits to be kept exactly',
  notWhole: 'Enter a whole number',
  notJson: 'This is not valid JSON. Check its quotes, commas and brackets',
  notATime: 'Enter a real date and a time',
  notADate: 'Enter a real date, such as 2025-12-31',
  ambiguousDate: 'It is unclear which is the day and which is the month. Write it like 2025-12-31',
  shortYear: 'Write the year with four digits',
};

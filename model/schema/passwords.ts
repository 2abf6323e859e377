/** What may follow the word in the name of a field that holds the secret itself. */
const SAME_SECRET =
  /^( (confirm|confirmation|confirmed|again|repeat|repeated|retype|verify|verification|check|new|old|current|hash|digest|plain|\d+))*$/;

/** Whether a field's name says that it holds a password, as `newPassword` does and `passwordChangedAt` does not. */
export function namesPassword(key: string): boolean {
  const words = key
    .replace(/([a-z])([A-Z\d])/g, '$1 $2')
    .replace(/[_\-. ]+/g, ' ')
    .toLowerCase();
  const [, rest] = /(?:pass ?w(?:or)?d|\bpass ?(?:code|phrase))s?(.*)$/.exec(words) ?? [];
  return rest !== undefined && SAME_SECRET.test(rest.replace(/^(?=\w)/, ' '));
}

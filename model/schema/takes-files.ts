/** Whether a test of the app's own, as `z.instanceof` makes, takes files and not just anything. */
export function takesFiles(test: (value: unknown) => unknown): boolean {
  try {
    return test(new File([], 'probe')) === true && !test({});
  } catch {
    return false;
  }
}

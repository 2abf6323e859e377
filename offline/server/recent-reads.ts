// After a commit, every device of the space asks the same question. The first answer serves them all, until the next.

/** In case the word of a commit is lost. */
const KEPT_MS = 5000;
const MAX_ANSWERS = 500;

export class RecentReads {
  readonly #spaces = new Map<string, Map<string, Promise<unknown>>>();

  /** @param isWorthKeeping whether an answer also serves those who ask after it has come */
  share<T>(
    space: string,
    question: string,
    read: () => Promise<T>,
    isWorthKeeping: (answer: T) => boolean,
  ): Promise<T> {
    const answers = this.#spaces.get(space) ?? this.#open(space);
    const known = answers.get(question) as Promise<T> | undefined;
    if (known || answers.size >= MAX_ANSWERS) return known ?? read();
    const answer = read();
    answers.set(question, answer);
    void answer.then(isWorthKeeping, () => false).then((isKept) => isKept || answers.delete(question));
    return answer;
  }

  /** With no space, forgets those of all. */
  forget(space: string | undefined): void {
    if (space === undefined) this.#spaces.clear();
    else this.#spaces.delete(space);
  }

  #open(space: string): Map<string, Promise<unknown>> {
    const answers = new Map<string, Promise<unknown>>();
    this.#spaces.set(space, answers);
    setTimeout(() => this.#spaces.get(space) === answers && this.forget(space), KEPT_MS).unref();
    return answers;
  }
}

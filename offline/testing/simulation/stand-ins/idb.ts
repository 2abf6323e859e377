// As much of the `idb` package as stores use, over tables in memory. The bundle has it in that package's place.
import { clone } from './clone';
import { loop } from './event-loop';
import { Page } from './page';
import { type Key, type Query, Table } from './table';

interface Request {
  run(): unknown;
  resolve(result: any): void;
  reject(error: unknown): void;
}

/** As in a browser, it commits once a task has passed with no new request, and leaves no trace if it does not. */
export class Transaction {
  error: DOMException | null = null;
  readonly done: Promise<void>;
  readonly #written = new Map<string, Table>();
  #requests: Request[] = [];
  #takesRequests = true;
  #hasEnded = false;
  #needsRoom = false;
  #finish!: Omit<Request, 'run'>;

  constructor(
    readonly page: Page,
    readonly scope: string[],
  ) {
    this.done = new Promise((resolve, reject) => {
      this.#finish = { resolve, reject };
    });
    if (page.profile.transactions.push(this) === 1) this.#proceed();
  }

  objectStore(name: string) {
    if (!this.scope.includes(name)) throw new DOMException(`"${name}" is out of scope.`, 'NotFoundError');
    const read = () => this.#written.get(name) ?? (this.page.profile.tables.get(name) as Table);
    const write = () => this.#written.get(name) ?? (this.#written.set(name, read().copy()).get(name) as Table);
    const store = (value: unknown, key: Key | undefined, mustBeNew: boolean) => {
      const copy = clone(value);
      return this.#request(() => {
        if (mustBeNew && key !== undefined && read().find(key).length > 0)
          throw new DOMException('The key is taken.', 'ConstraintError');
        this.#needsRoom = true;
        return write().put(copy, key);
      });
    };
    return {
      get: (query: Query) => this.#request(() => clone(read().find(query)[0]?.[1])),
      getKey: (query: Query) => this.#request(() => read().find(query)[0]?.[0]),
      getAll: (query: Query) => this.#request(() => Array.from(read().find(query), ([, value]) => clone(value))),
      getAllKeys: (query: Query) => this.#request(() => Array.from(read().find(query), ([key]) => key)),
      put: (value: unknown, key?: Key) => store(value, key, false),
      add: (value: unknown, key?: Key) => store(value, key, true),
      delete: (query: Query) => this.#request(() => write().delete(query)),
      // Every index is of the items of the list that it is named after.
      createIndex() {},
      index: (field: string) => ({
        getAllKeys: (item: Key) =>
          this.#request(() => read().rows.flatMap(([key, value]) => (value[field]?.includes(item) ? [key] : []))),
        getKey: (item: Key) => this.#request(() => read().rows.find(([, value]) => value[field]?.includes(item))?.[0]),
      }),
    };
  }

  commit(): void {
    this.#takesRequests = false;
  }

  abort(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    const aborted = new DOMException('The transaction was aborted.', 'AbortError');
    for (const { reject } of this.#requests.splice(0)) reject(aborted);
    this.#finish.reject(this.error ?? aborted);
  }

  #request<T>(run: () => T): Promise<T> {
    if (this.#hasEnded || !this.#takesRequests)
      throw new DOMException('The transaction has ended.', 'TransactionInactiveError');
    return new Promise((resolve, reject) => void this.#requests.push({ run, resolve, reject }));
  }

  #proceed(): void {
    const { profile } = this.page;
    loop.post(profile.disk, () => {
      if (!this.page.hasCrashed && !this.#hasEnded) {
        try {
          if (this.#requests.length > 0) return this.#answer();
          this.#store();
        } catch (error) {
          this.error = error as DOMException;
          this.abort();
        }
      }
      profile.transactions.shift();
      if (profile.transactions[0]) profile.transactions[0].#proceed();
    });
  }

  #answer(): void {
    for (; this.#requests[0]; this.#requests.shift()) this.#requests[0].resolve(this.#requests[0].run());
    this.#proceed();
  }

  #store(): void {
    const { profile } = this.page;
    if (this.#needsRoom && profile.isFull) throw new DOMException('The disk is full.', 'QuotaExceededError');
    this.#hasEnded = true;
    for (const [name, table] of this.#written) profile.tables.set(name, table);
    // A page can crash with its write on disk, and never hear of it.
    loop.post(profile.disk, () => this.page.hasCrashed || this.#finish.resolve(undefined));
  }
}

type Upgrade = (database: object, from: number, to: number, transaction: Transaction) => void;

export async function openDB(name: string, version: number, { upgrade }: { upgrade: Upgrade }) {
  const page = Page.of(name);
  const { tables } = page.profile;
  if (tables.size === 0) {
    const creation = new Transaction(page, []);
    const createObjectStore = (store: string) => {
      tables.set(store, new Table());
      creation.scope.push(store);
      return creation.objectStore(store);
    };
    upgrade({ createObjectStore }, 0, version, creation);
    await creation.done;
  }
  return {
    transaction: (scope: string[]) => new Transaction(page, scope),
    get: (store: string, key: Key) => new Transaction(page, [store]).objectStore(store).get(key),
    close() {},
  };
}

export async function deleteDB(name: string): Promise<void> {
  Page.of(name).profile.tables.clear();
}

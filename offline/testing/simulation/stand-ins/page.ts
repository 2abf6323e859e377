import type { Channel } from './channel';
import type { Lane } from './event-loop';
import type { Transaction } from './idb';
import type { Table } from './table';

/** What the tabs of one browser share. */
export class Profile {
  tables = new Map<string, Table>();
  /** The first is running, and the others wait for it. */
  readonly transactions: Transaction[] = [];
  readonly disk: Lane = [];
  readonly channels = new Set<Channel>();
  isFull = false;
}

const pages = new Map<string, Page>();

/**
 * One load of the app in a tab. A store gives its `database` option to IndexedDB and to BroadcastChannel, so each page
 * has its own, by which the stand-ins know who is calling.
 */
export class Page {
  readonly database = `page${pages.size}`;
  hasCrashed = false;

  static of(databaseName: string): Page {
    return pages.get(databaseName.split('/')[1] as string) as Page;
  }

  static forgetAll(): void {
    pages.clear();
  }

  constructor(readonly profile: Profile) {
    pages.set(this.database, this);
  }
}

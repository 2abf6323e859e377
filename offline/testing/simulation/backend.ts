import { createSyncServer, type SyncServer, type SyncServerOptions } from 'haversack/offline/server';
import type { Obstacles } from './obstacles';
import { type Release, SERVER_SCHEMAS, type Site } from './sites';

export interface Database {
  location: SyncServerOptions<any, any>['database'];
  /** Gives the function that restores this backup. */
  backUp(): Promise<() => Promise<void>>;
}

export const HOOK_FAILURE = Object.assign(new Error('canWrite has failed.'), { code: 'hook' });

const SPACE = 'team';

/** The real server, which can be deployed anew. */
export class Backend {
  release: Release = 'new';
  /** A record that nobody may write for now. */
  locked: string | undefined;
  #server: SyncServer<{ sites: Site }> | undefined;
  /** The same, unless devices meet one that does not know the collection. */
  #office: SyncServer<{ sites: Site }> | undefined;

  constructor(
    readonly database: Database,
    readonly obstacles: Obstacles,
    readonly onError: (error: unknown) => void,
  ) {}

  get sites() {
    return this.#office!.collection(SPACE, 'sites');
  }

  async deploy(release: Release): Promise<void> {
    await this.stop();
    this.release = release;
    const canWrite = ({ id }: Site) => {
      if (id === this.obstacles.poisoned) throw HOOK_FAILURE;
      return id !== this.locked;
    };
    const start = (collections: any) =>
      createSyncServer<{ sites: Site }>({
        database: this.database.location,
        authenticate: ({ headers }) => (headers.get('x-user') ? { user: headers.get('x-user')!, space: SPACE } : null),
        collections,
        limits: { pageRecords: 4 },
        prune: false,
        onError: this.onError,
      });
    this.#office = await start({ sites: { schema: SERVER_SCHEMAS[release], canWrite } });
    this.#server = this.obstacles.isCollectionUnknown ? await start({}) : this.#office;
  }

  async stop(): Promise<void> {
    await this.#server?.close();
    await this.#office?.close();
  }

  fetch(request: Request): Promise<Response> {
    return this.#server!.fetch(request);
  }
}

import type { SyncServer } from 'haversack/offline/server';
import { sql } from '../../../testing/postgres.js';
import { newDatabase, startServer } from '../harness';
import { Plot } from './plots';

/** One committed write to a record. */
export interface Revision {
  key: string;
  before: Plot | undefined;
  after: Plot | undefined;
}

/** A database in which PostgreSQL itself logs every write to a record, whatever the server believes it did. */
export async function createLoggedDatabase(): Promise<string> {
  const database = await newDatabase();
  await (await startServer({ database })).close();
  await sql(
    database,
    `CREATE TABLE history (position serial, space text, key text, before jsonb, after jsonb);
     CREATE FUNCTION log_write() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       INSERT INTO history (space, key, before, after) VALUES (NEW.space, NEW.key, OLD.data, NEW.data);
       RETURN NULL;
     END $$;
     CREATE TRIGGER log_write AFTER INSERT OR UPDATE ON haversack_records FOR EACH ROW EXECUTE FUNCTION log_write()`,
  );
  return database;
}

/** The real server, restartable, on one space of a logged database. */
export class Backend {
  #server!: SyncServer<{ plots: Plot }>;

  constructor(
    readonly database: string,
    readonly space: string,
  ) {}

  async start(): Promise<void> {
    // The lookup makes a push store each mutation before the next, so that the log misses no step in between.
    const canWrite = async ({ id }: Plot) => {
      await this.#server.collection(this.space, 'plots').get(id);
      return true;
    };
    const collections = { plots: { schema: Plot, canWrite } };
    this.#server = await startServer({ database: this.database, collections, limits: { pageRecords: 4 } });
  }

  stop(): Promise<void> {
    return this.#server.close();
  }

  fetch(request: Request): Promise<Response> {
    return this.#server.fetch(request);
  }

  async history(): Promise<Revision[]> {
    const rows = await sql(this.database, 'SELECT * FROM history WHERE space = $1 ORDER BY position', [this.space]);
    return rows.map(({ key, before, after }) => ({ key, before: before ?? undefined, after: after ?? undefined }));
  }
}

// The sync server, or the bare handler, behind the HTTP server that the manual uses.
import { serve } from '@hono/node-server';
import pg from 'pg';
import { makeRecords } from '../offline/records.js';
import { openServer } from '../offline/server.js';

const { database, isBare, names, records } = JSON.parse(process.argv[2]);

async function openBare() {
  const pool = new pg.Pool({ connectionString: database });
  await pool.query('CREATE TABLE pushes (id bigserial PRIMARY KEY, body jsonb NOT NULL)');
  return async (request) => {
    await pool.query('INSERT INTO pushes (body) VALUES ($1)', [await request.json()]);
    return Response.json({});
  };
}

async function openSync() {
  const server = await openServer(database);
  for (const space of names) await server.collection(space, 'sites').putMany(makeRecords(records));
  return server.fetch;
}

const fetch = await (isBare ? openBare() : openSync());
serve({ fetch, port: 0, hostname: '127.0.0.1' }, ({ port }) => process.send(`http://127.0.0.1:${port}`));
process.on('disconnect', () => process.exit());

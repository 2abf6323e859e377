import { startPostgres } from './postgres.js';

/** One PostgreSQL serves a whole test run. Tests find it in TEST_POSTGRES_URL, and make their own databases in it. */
export default async function setup() {
  const { url, stop } = await startPostgres();
  process.env.TEST_POSTGRES_URL = url;
  return stop;
}

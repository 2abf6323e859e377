import { benchQueries } from './queries.js';
import { benchScale } from './scale.js';

export default async function run() {
  await benchQueries({ count: 100_000, rounds: Number(process.env.ROUNDS ?? 3) });
  await benchScale({ count: 1_000_000 });
}

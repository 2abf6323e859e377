import { audit, heal } from './ending';
import { FAULTS } from './faults';
import { pickFeatures } from './features';
import { pickMove } from './move';
import { MOVES, type Move } from './moves';
import { isPush } from './network';
import { Person } from './person';
import { createPostgresDatabase } from './postgres';
import { Random } from './random';
import { createMemoryDatabase } from './stand-ins/database';
import { loop } from './stand-ins/event-loop';
import { Page } from './stand-ins/page';
import { World } from './world';

export const STEPS = 64;

export interface Options {
  /** The name of a known fault to put back. */
  fault?: string;
  /** Takes the features that the fault needs, without the fault. */
  isControl?: boolean;
  /** The URL of a PostgreSQL to use instead of tables in memory. */
  postgres?: string;
  /** Runs a model with rules instead of one collection. It needs `postgres`. */
  model?: boolean;
  trace?: boolean;
}

export interface Result {
  seed: number;
  faults: string[];
  totals: Record<string, number>;
  trace: string[];
}

/** Runs one seed, which fixes every choice. Each step has its own, so some can be `skipped` and the rest stay alike. */
export async function simulate(seed: number, options: Options, skipped = new Set<number>()): Promise<Result> {
  const fault = FAULTS[options.fault ?? ''];
  const random = new Random(seed);
  const features = fault?.features ?? pickFeatures(random);
  const trace = options.trace ? [`Seed ${seed}, with ${features.join(', ')}`] : [];
  const log = options.trace ? (line: string) => void trace.push(line) : undefined;
  const database = options.postgres ? await createPostgresDatabase(options.postgres) : createMemoryDatabase();
  const world = new World(database, new Set(features), options.isControl ? undefined : fault, log);
  const moves = MOVES.filter(({ needs }) => !needs || world.has(needs));
  const report = (error: unknown) => world.report(error);
  console.error = report;
  process.on('unhandledRejection', report);
  loop.reset(new Random(seed, -1));
  Page.forgetAll();
  let faults: string[] = [];
  try {
    await world.start(random);
    for (world.step = 1; world.step <= STEPS; world.step++)
      if (!skipped.has(world.step)) await takeStep(world, moves, new Random(seed, world.step));
    log?.('The faults end');
    await heal(world, random);
    faults = await audit(world);
  } catch (error) {
    faults = [`Broke off: ${(error as Error).stack}`];
  }
  for (const { store } of world.tabs) store?.dispose();
  await world.backend.stop();
  process.off('unhandledRejection', report);
  return { seed, faults: [...world.errors, ...faults], totals: world.totals, trace };
}

async function takeStep(world: World, moves: Move[], random: Random): Promise<void> {
  world.log?.(`Step ${world.step}`);
  loop.random = new Random(random.word());
  const move = pickMove(moves, random);
  const { list } = move;
  const tab = random.pick(list ? world.tabs.filter(({ store }) => store[list]().length > 0) : world.tabs);
  if (!tab) return;
  // Mostly the tabs come to rest after a move. Otherwise the next one meets them as they store and tell each other.
  let tasks = random.chance(0.7) ? Number.POSITIVE_INFINITY : random.below(12);
  if (tab.isOpen) await move.make(new Person(tab, random), world);
  else await tab.reload();
  await loop.run(() => tasks-- <= 0);
  if (!loop.isIdle) return;
  const { waiting, strays } = world.network;
  for (const { device, store, version, isOpen } of world.tabs) {
    const isOnItsWay = [...waiting, ...strays].some((packet) => isPush(packet) && packet.device === device.name);
    if (isOpen && !isOnItsWay && version === device.version && store.pending() === 0 && store.conflicts().length === 0)
      world.journal.note('calm', device.name);
  }
}

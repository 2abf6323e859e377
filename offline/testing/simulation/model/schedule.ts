import { createDatabase } from '../../../../testing/postgres.js';
import { pickMove } from '../move';
import { Random } from '../random';
import { type Options, type Result, STEPS } from '../schedule';
import { loop } from '../stand-ins/event-loop';
import { Page } from '../stand-ins/page';
import { MODEL_FAULTS } from './faults';
import { MOVES } from './moves';
import { type ModelTab, ModelWorld } from './world';
import { Clerk } from './writing';
import { show } from './yard';

const MAX_ROUNDS = 8;

/** A thread's schedules share a database, where each has its own space. */
let database: string | undefined;
let spaces = 0;

/** Runs one seed on a model with rules. */
export async function simulateModel(seed: number, options: Options, skipped = new Set<number>()): Promise<Result> {
  const trace = options.trace ? [`Seed ${seed}`] : [];
  const world = new ModelWorld(options.trace ? (line) => void trace.push(...line.split('\n')) : undefined);
  database ??= (await createDatabase(options.postgres)) as string;
  const report = (error: unknown) => world.report(error);
  console.error = report;
  process.on('unhandledRejection', report);
  loop.reset(new Random(seed, -1));
  Page.forgetAll();
  try {
    await world.start(database, `space ${spaces++}`, new Random(seed), MODEL_FAULTS[options.fault ?? '']);
    for (world.step = 1; world.step <= STEPS; world.step++)
      if (!skipped.has(world.step)) await takeStep(world, new Random(seed, world.step));
    world.log?.('The faults end');
    await end(world);
  } catch (error) {
    world.errors.push(`Broke off: ${(error as Error).stack}`);
  }
  await world.stop();
  process.off('unhandledRejection', report);
  return { seed, faults: [...world.audit.faults, ...world.errors], totals: world.totals, trace };
}

async function takeStep(world: ModelWorld, random: Random): Promise<void> {
  world.log?.(`Step ${world.step}`);
  loop.random = new Random(random.word());
  const [move, tab] = [pickMove(MOVES, random), random.pick(world.tabs) as ModelTab];
  let tasks = random.chance(0.7) ? Number.POSITIVE_INFINITY : random.below(12);
  await move.make(new Clerk(tab, random), world);
  await loop.run(() => tasks-- <= 0);
  if (random.chance(0.05) && !tab.device.isOffline) await checkSynced(world, tab);
}

/** Once a device has sent all and pulled all, it has the records of its scope and no others. */
async function checkSynced(world: ModelWorld, tab: ModelTab): Promise<void> {
  world.count('devices checked');
  await world.flush(tab.device);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    await world.sync(tab);
    if (tab.listed('queued').length === 0) return world.audit.synced(tab.name, tab.seen(), tab.device.crews);
  }
  world.errors.push(`Never sent: ${tab.name} has ${show(tab.listed('queued'))}`);
}

async function end(world: ModelWorld): Promise<void> {
  const { tabs, network, audit } = world;
  for (const { device } of tabs) device.isOffline = false;
  for (const tab of tabs) await checkSynced(world, tab);
  // The oldest copies of requests arrive last, after every device has had its say.
  for (const packet of network.strays.toReversed()) await network.deliverStray(packet);
  for (const tab of tabs) if (tab.name.endsWith('1')) await world.sync(tab);
  await loop.wait(1000);
  const listed = [];
  for (const tab of tabs) {
    audit.synced(tab.name, tab.seen(), tab.device.crews);
    await tab.reload();
    audit.synced(`${tab.name} after a reload`, tab.seen(), tab.device.crews);
    for (const list of ['conflicts', 'rejected', 'discarded'] as const) {
      listed.push(tab.listed(list));
      for (const entry of tab.listed(list)) world.log?.(`  ${tab.name} has in ${list}(): ${show(entry)}`);
    }
  }
  audit.ended(listed);
}

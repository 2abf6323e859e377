import { Person } from './person';
import { Random } from './random';
import type { Tab } from './tab';
import { World } from './world';

const STEPS = 300;

const WEIGHTS = {
  edit: 22,
  transact: 4,
  resolve: 7,
  review: 4,
  startSync: 14,
  finishSync: 9,
  answer: 14,
  answerAll: 5,
  delayReply: 5,
  dropRequest: 2,
  loseReply: 4,
  duplicate: 6,
  delayRequest: 3,
  deliverLate: 3,
  partition: 3,
  reloadTab: 2,
  restartDevice: 1,
  restartServer: 1,
};

type Move = keyof typeof WEIGHTS;

function movesAt(world: World, step: number, random: Random): [Tab, Record<Move, () => unknown>] {
  const { network, backend, tabs } = world;
  const tab = random.pick(tabs) as Tab;
  const siblings = tabs.filter(({ device }) => device === tab.device);
  const sender = random.pick(tabs.filter(({ isSyncing }) => isSyncing))?.name ?? tab.name;
  const person = new Person(tab, step, random, world.journal);
  const answerAll = () => Promise.all(tabs.map(({ name }) => network.waiting.has(name) && network.answer(name)));
  const moves: Record<Move, () => unknown> = {
    edit: () => person.edit(),
    transact: () => person.transact(),
    resolve: () => person.resolve(),
    review: () => person.review(),
    startSync() {
      for (const each of random.chance(0.5) ? siblings : [tab]) each.startSync();
    },
    finishSync: () => world.finishSync(tab),
    answer: () => network.answer(sender),
    answerAll,
    delayReply: () => network.deliver(sender),
    dropRequest: () => network.cut(sender),
    loseReply: () => network.deliver(sender).then(() => network.cut(sender)),
    duplicate: () => network.duplicate(sender),
    delayRequest() {
      network.duplicate(sender);
      network.cut(sender);
    },
    deliverLate() {
      const packet = random.pick(network.strays);
      return packet && Promise.all([network.deliverStray(packet), random.chance(0.5) && answerAll()]);
    },
    partition() {
      tab.device.isCutOff = !tab.device.isCutOff && random.chance(0.5);
      if (tab.device.isCutOff) for (const { name } of siblings) network.cut(name);
    },
    reloadTab: () => tab.close().then(() => tab.open()),
    async restartDevice() {
      for (const each of siblings) await each.close();
      await Promise.all(siblings.map((each) => each.open()));
    },
    async restartServer() {
      await network.deliver(sender);
      network.cut(sender);
      await backend.stop();
      await answerAll();
      await backend.start();
    },
  };
  return [tab, moves];
}

/**
 * Runs one seed on a logged database, and returns what went wrong. The seed fixes every choice. Within a step, the
 * order of real I/O is not its to fix: tabs race for storage, and requests for the database.
 */
export async function simulate(database: string, seed: number): Promise<string[]> {
  const world = new World(database);
  await world.start();
  try {
    for (let step = 0; step < STEPS; step++) {
      const random = new Random(`${seed}/${step}`);
      const move = random.weighted(WEIGHTS);
      // Mostly the tabs come to rest first. Otherwise the move meets them while they store a reply.
      if (random.chance(0.8)) await world.quiet();
      const [tab, moves] = movesAt(world, step, random);
      try {
        await moves[move]();
      } catch (cause) {
        throw new Error(`Seed ${seed} failed at step ${step}, ${move} in ${tab.name}.`, { cause });
      }
    }
    await world.heal();
    return await world.faults();
  } finally {
    await world.stop();
  }
}

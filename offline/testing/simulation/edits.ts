// What a person can do to a record in a form.
import { COUNTER_BASE } from './audit/cells';
import type { Feature } from './features';
import { SUSPECT } from './obstacles';
import type { Random } from './random';
import { REFUSED, type Site } from './sites';

export interface Hand {
  random: Random;
  /** A text that nobody has typed before. */
  text(): string;
  /** An amount that nobody has added to this record before, while such amounts still fit in a number. */
  amount(): number | undefined;
  add(holder: object, field: string, by: number | undefined): void;
}

export const LARGEST_AMOUNT = COUNTER_BASE ** 24;

/** Enough for a file to go by tus and come by a range. */
const PADDING = ' '.repeat(66_000);

interface Edit {
  needs: Feature[];
  isOfNewRelease?: boolean;
  make(site: Site, hand: Hand): unknown;
}

const set = (holder: object | undefined, field: string, value: unknown) =>
  Object.assign(holder ?? {}, { [field]: value });

function insert<T>(list: T[] = [], item: T, random: Random): T[] {
  return list.toSpliced(random.chance(0.7) ? list.length : random.below(list.length), 0, item);
}

function takeOut<T>(list: T[] | undefined, random: Random): T | undefined {
  return list?.splice(random.below(list.length), 1)[0];
}

function move<T>(list: T[] | undefined, random: Random): void {
  const item = takeOut(list, random);
  if (item) list?.splice(random.below(list.length + 1), 0, item);
}

export const EDITS: Edit[] = [
  { needs: [], make: (site, { text }) => set(site, 'title', text()) },
  { needs: [], make: (site, { text, random }) => set(site, 'note', random.chance(0.8) ? text() : undefined) },
  { needs: ['refusals'], make: (site, { text }) => set(site, 'title', REFUSED + text()) },
  {
    needs: ['nested objects'],
    make: (site, { text, random }) => set(site, 'address', set(site.address, random.pick(['street', 'zip'])!, text())),
  },
  { needs: ['repeating values'], make: (site) => set(site, 'done', !site.done) },
  {
    needs: ['repeating values'],
    make: (site, { random }) => set(site, 'status', random.pick(['red', 'amber', 'green'])),
  },
  {
    needs: ['repeating values', 'lists without ids'],
    make: (site, { random }) =>
      random.chance(0.6)
        ? set(site, 'marks', insert(site.marks, random.pick(['rust', 'dent'])!, random))
        : takeOut(site.marks, random),
  },
  {
    needs: ['repeating values', 'lists without ids'],
    make: ({ marks }, { random }) => marks?.splice(random.below(marks.length), 1, random.pick(['rust', 'dent'])!),
  },
  {
    needs: ['lists without ids'],
    make: (site, { text, random }) => set(site, 'tags', insert(site.tags, text(), random)),
  },
  {
    needs: ['lists without ids'],
    make: ({ tags }, { text, random }) =>
      random.chance(0.3)
        ? move(tags, random)
        : tags?.splice(random.below(tags.length), 1, ...(random.chance(0.5) ? [text()] : [])),
  },
  {
    needs: ['lists with ids'],
    make: (site, { text, random }) => set(site, 'lines', insert(site.lines, { id: text(), text: text() }, random)),
  },
  { needs: ['lists with ids'], make: ({ lines = [] }, { text, random }) => set(random.pick(lines), 'text', text()) },
  { needs: ['lists with ids'], make: ({ lines }, { random }) => (random.chance(0.5) ? move : takeOut)(lines, random) },
  { needs: ['counters'], make: (site, { add, amount }) => add(site, 'count', amount()) },
  {
    needs: ['counters', 'lists with ids'],
    make: ({ lines = [] }, { add, amount, random }) => add(random.pick(lines) ?? {}, 'qty', amount()),
  },
  {
    needs: ['attachments'],
    make(site, { text, random }) {
      const name = text();
      set(site, 'photo', random.chance(0.8) ? new File([name], name, { lastModified: 0 }) : undefined);
    },
  },
  {
    needs: ['attachments', 'large files'],
    make(site, { text }) {
      const name = text();
      set(site, 'photo', new File([name, PADDING], name, { lastModified: 0 }));
    },
  },
  { needs: ['firewall'], make: (site, { text }) => set(site, 'note', SUSPECT + text()) },
  { needs: [], isOfNewRelease: true, make: (site, { text }) => set(site, 'extra', text()) },
  {
    needs: ['lists with ids'],
    isOfNewRelease: true,
    make: ({ lines = [] }, { text, random }) => set(random.pick(lines), 'unit', text()),
  },
];

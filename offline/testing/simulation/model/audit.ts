// What must hold of a model's records, judged only by what people typed and saw and by what crosses the network.
import { byName, crewOf, find, type Item, linksOf, NAMES, type Name, type Records, show } from './yard';

const textsIn = (value: unknown): string[] => show(value).match(/\b[a-z]\d+_\d+\b/g) ?? [];

export class Audit {
  readonly faults = new Set<string>();
  /** The server's records, after its last commit. */
  records: Records = byName(() => []);
  /** Texts that have been saved on a device, and have yet to be accounted for. */
  readonly #typed = new Set<string>();
  /** Those that the server has had, or that someone who saw them has written over. */
  readonly #accounted = new Set<string>();
  readonly #meant = new Set<string>();
  /** The mark of the record that first had each key, or number. */
  readonly #owners = new Map<string, string>();

  /** Notes the references that someone has chosen, among the records that they see. */
  mean(records: Records): void {
    for (const item of NAMES.flatMap((name) => records[name]))
      for (const [to, id] of linksOf(item)) this.#meant.add(`${item.mark} ${find(records[to], id)?.mark}`);
  }

  /** Notes a saved write, by what its screen showed before and after. */
  saved(before: Records, after: Records, typed: string[]): void {
    const left = new Set(textsIn(after));
    for (const text of textsIn(before)) if (!left.has(text)) this.#accounted.add(text);
    for (const text of typed) if (left.has(text)) this.#typed.add(text);
  }

  /** @param crews those of the user who wrote, unless it was the office */
  committed(records: Records, crews?: string[]): void {
    for (const text of textsIn(records)) this.#accounted.add(text);
    for (const name of NAMES) {
      for (const item of records[name]) this.#checkRecord(name, item, records);
      this.#checkUnique('Made twice', records[name], ({ mark }) => mark);
    }
    this.#checkUnique('Duplicate', records.sites, ({ code }) => code);
    this.#checkUnique('Duplicate', records.jobs, ({ site, code }) => code && `${site} ${code}`);
    this.#checkUnique('Duplicate', records.jobs, ({ number }) => number);
    if (crews) this.#checkWriter(records, crews);
    this.records = records;
  }

  /** Checks a record in a reply. A task is judged by its job as it was before the request, or after. */
  sent(device: string, item: Item, crews: string[], earlier: Records): void {
    const owners = [earlier, this.records].flatMap((records) => crewOf(item, records) ?? []);
    if (owners.length > 0 && !owners.some((crew) => crews.includes(crew)))
      this.faults.add(`Out of scope: ${device} of ${crews} was sent ${show(item)}`);
    if ('cost' in item) this.faults.add(`Not hidden: ${device} was sent ${show(item)}`);
  }

  /** Checks a device that has sent all and pulled all. */
  synced(device: string, held: Records, crews: string[]): void {
    for (const name of NAMES) {
      const due = this.records[name].filter((item) => [undefined, ...crews].includes(crewOf(item, this.records)));
      for (const item of held[name])
        if (find(this.records[name], item.id) && !find(due, item.id))
          this.faults.add(`Out of scope: ${device} of ${crews} holds ${show(item)}`);
      const [ours, theirs] = [held[name], due.map(({ cost: _, ...shown }) => shown)].map((items) =>
        items.map(show).sort().join(' '),
      );
      if (ours !== theirs) this.faults.add(`Not converged: ${device} has the ${name} ${ours}, and not ${theirs}`);
    }
  }

  /** @param listed all that the devices keep for a person to look at */
  ended(listed: unknown): void {
    const kept = new Set(textsIn(listed));
    for (const text of this.#typed) if (!this.#accounted.has(text) && !kept.has(text)) this.faults.add(`Lost: ${text}`);
  }

  #checkRecord(name: Name, item: Item, records: Records): void {
    for (const [to, id] of linksOf(item)) {
      const parent = find(records[to], id);
      if (!parent) this.faults.add(`Dangling: ${show(item)} refers to ${id} of ${to}`);
      else if (!this.#meant.has(`${item.mark} ${parent.mark}`))
        this.faults.add(`Misdirected: nobody had ${show(item)} refer to ${show(parent)}`);
    }
    if (Number(item.id) > 1000) this.faults.add(`Provisional: the server has ${show(item)}`);
    for (const label of [`${name} ${item.id}`, ...(name === 'jobs' ? [`number ${item.number}`] : [])]) {
      if (!this.#owners.has(label)) this.#owners.set(label, item.mark);
      if (this.#owners.get(label) !== item.mark) this.faults.add(`Given twice: ${label}`);
    }
  }

  #checkUnique(fault: string, items: Item[], read: (item: Item) => unknown): void {
    const values = items.map(read);
    const twin = items.find((_, at) => values[at] !== undefined && values.indexOf(values[at]) < at);
    if (twin) this.faults.add(`${fault}: ${show(twin)}`);
  }

  /** Someone may take a tag off another crew's job, by deleting the tag, and do nothing else to its records. */
  #checkWriter(records: Records, crews: string[]): void {
    const [before, after] = [this.records, records].map((all) =>
      [...all.jobs, ...all.tasks]
        .filter((item) => ![undefined, ...crews].includes(crewOf(item, all)))
        .map(({ tags: _tags, editor: _editor, ...rest }) => show(rest))
        .sort()
        .join(' '),
    );
    if (before !== after) this.faults.add(`Out of scope: someone of ${crews} made ${after} of ${before}`);
  }
}

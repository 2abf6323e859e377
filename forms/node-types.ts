import type { ReadonlySignal, Signal } from '../runtime/index';
import type { Baseline } from './baseline';
import type { FormPart, GroupOptions } from './types';

/** What a field holds: its value and, if a person typed it, the text and why that could not be read. */
export interface Entry {
  value: unknown;
  text?: string;
  /** What takes the place of the text once the person has left it. */
  settled?: string;
  error?: string;
  /** Where the value is typed in parts that make none yet: those, as a draft keeps them. */
  parts?: unknown;
  /** Whether it was loaded or started with, as opposed to entered. */
  isGiven?: boolean;
  /** The type of the control that it came from. */
  type?: string;
}

/** Messages by the node that they are about. Unlike a path, a node stays the same when its row moves. */
export type Findings = ReadonlyMap<FormNode, string[]>;

export type Common = Pick<FormPart<unknown>, keyof FormPart<unknown> & string>;

/** A node with the object that users get for it. */
export interface Built<Extra = unknown> {
  node: FormNode;
  part: Common & Extra;
}

/** The async validators of one node, and what they last said about its present value. */
export interface AsyncCheck {
  findings(): Findings | undefined;
  pending(): boolean;
  /** Forgets the answer, and abandons a run that is waiting or under way. */
  cancel(): void;
  /** Asks again after the debounce. */
  schedule(): void;
  /**
   * Asks now unless there is an answer; with `retry`, a validator's failure does not count as one. While the
   * answer is awaited, returns a promise that resolves when it comes or the run is abandoned.
   */
  flush(retry: boolean): Promise<void> | undefined;
}

/** What differs between a field, a group and an array. Its functions that write expect to run inside `write`. */
export interface NodeKind {
  readonly value: ReadonlySignal<unknown>;
  baseline(): unknown;
  children(): ReadonlyMap<string, FormNode>;
  load(value: unknown): void;
  /** Sets the whole value, as a person would. A group leaves the fields that it lacks. */
  edit(value: unknown): void;
  /** The state that this node holds itself. A group has none. */
  readonly state?: Baseline<unknown>;
  /** Makes a row for an array. */
  createRow?(): Built;
  /** Gives a group that holds itself its fields, which it lacks until then. */
  open?: () => void;
  /** Its children together with those that a condition hides. */
  everyChild?(): FormNode[];
  /** Its children as they would be without the person's edits. */
  baselineChildren?(): ReadonlyMap<string, FormNode>;
  /** What differs from the baseline, where that is more than its changed children. */
  changes?(): unknown;
  /** Whether the value differs from the baseline; `undefined` leaves the answer to the children. */
  differs?(): boolean | undefined;
  /** Why the typed text has no value. This message stands in for all others. */
  unreadable?(): string | undefined;
  /** While its value is a stand-in, a promise of the end of that. Nothing is said against a stand-in. */
  pending?(): Promise<void> | undefined;
  /** Called when the person has left it. */
  settle?(): void;
}

export interface NodeOptions extends GroupOptions<never> {
  /** While this is true, nothing is said against the part, since nobody could mend it. */
  isExcused?(): boolean;
  /** Words a refusal of an excused part for the whole form, where it is shown. */
  explainRefusal?(message: string): string;
  /** Whether a group that its baseline lacks is there now, though it shows what it did. */
  isAdded?(): boolean;
  /** Called when the person has left the part. */
  onLeave?(): void;
  /** A promise of something that its validators need, while that is on its way. */
  awaits?(): Promise<void> | undefined;
}

/** The private side of a field, a group or an array. */
export interface FormNode extends NodeKind {
  readonly parent: FormNode | undefined;
  /** What it was defined with. */
  readonly options: NodeOptions;
  /** The object that users get for it. */
  part?: unknown;
  readonly path: ReadonlySignal<string>;
  readonly errors: ReadonlySignal<string[]>;
  readonly dirty: ReadonlySignal<boolean>;
  readonly touched: ReadonlySignal<boolean>;
  readonly validating: ReadonlySignal<boolean>;
  readonly invalid: ReadonlySignal<boolean>;
  readonly visited: Signal<boolean>;
  readonly serverErrors: Signal<string[] | undefined>;
  /** Whether validators apply here: not if it, or a node above it, is skipped, hidden or removed. */
  active(): boolean;
  /** What this node's own validators say, about it or anything in it. */
  findings(): Findings | undefined;
  keyOf(child: FormNode): string | undefined;
  check?: AsyncCheck;
  /** On the root: the form's `reset`. */
  resetForm?(): void;
}

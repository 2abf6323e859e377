import { computed, effect, HaversackError, onCleanup, type Signal, signal } from '../../runtime/index';
import { isThenable } from '../../runtime/internal';
import { subtree, write } from '../node';
import type { FormNode } from '../node-types';
import {
  DRAFT_FORMAT,
  type DraftText,
  filesIn,
  fromDraftText,
  isNewer,
  stepIn,
  toDraftText,
  withStep,
} from './draft-text';
import { applyEdits, applyUnplaced, forgetUnplaced, readEdits } from './edits';
import { forgetRestored, meetRecord } from './restored-rows';

/** `localStorage`, `sessionStorage`, or anything like them. Its methods may be async. */
export interface DraftStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  /** `files` are all that the text mentions, by id. They are given only to a storage that has `getFile`. */
  setItem(key: string, text: string, files?: ReadonlyMap<string, Blob>): unknown;
  removeItem(key: string): unknown;
  getFile?(key: string, id: string): Promise<Blob | undefined>;
}

export interface DraftOptions {
  /** Tells this draft from others: name the form, the record and the user. */
  key: string;
  /** `localStorage` by default. Where there is none, as on a server, nothing is kept. */
  storage?: DraftStorage;
  /** Hears of a draft that could not be read or saved; the form goes on regardless. `console.error` by default. */
  onError?: (error: HaversackError) => void;
}

export interface Draft {
  /** Whether a stored draft was put back. */
  restored(): boolean;
  /** Call it as the values are sent, and call the result if they were saved. */
  sending(): () => void;
  /** Runs a `load`, keeping restored edits that it would otherwise overwrite. */
  around(load: () => void): void;
  /** Call it as the form is reset. */
  forget(): void;
}

/**
 * Restores a form's draft, then stores its edits and its step after each change.
 * @param hasRecord whether the baseline is a record by now, and not only starting values
 */
export function keepDraft(
  root: FormNode,
  step: Signal<number>,
  options: DraftOptions,
  hasRecord: () => boolean,
): Draft {
  let key = `haversack:draft:${options.key}`;
  const { onError = console.error } = options;
  const report = (code: string, problem: string) => (cause: unknown) =>
    onError(new HaversackError(code, `The draft "${options.key}" could not be ${problem}.`, { cause }));
  // Even looking the storage up throws where the browser blocks it.
  const storage = (): DraftStorage | undefined => options.storage ?? globalThis.localStorage;
  const [isRead, restored] = [signal(false), signal(false)];
  /** Parts that are edits even where they match the baseline, which is behind the record: not loaded yet, or saved over. */
  const pinned = signal<ReadonlySet<FormNode>>(new Set());
  const keepsFiles = Boolean(options.storage?.getFile);
  const draft = computed(() => {
    const edits = readEdits(root, { pinned: pinned(), keepsFiles });
    return edits && toDraftText(edits);
  });
  const text = computed(() => draft()?.text);
  let wantedFiles: DraftText['files'] | undefined;
  let unmarked: [node: FormNode, state: unknown][] = [];
  /** What should be in storage, what is, and what has been saved for real and so needs no draft. */
  let [wanted, wantedEdits, stored, saved]: (string | undefined)[] = [];
  let isWriting = false;
  let isDisposed = false;
  /** Whether the form was saved or reset, which outdates a draft that is still being read. */
  let isOutdated = false;

  function pin(nodes: FormNode[]): void {
    const next = new Set(pinned());
    for (let node of nodes as (FormNode | undefined)[]) for (; node; node = node.parent) next.add(node);
    pinned.set(next);
  }

  /** Writes one at a time, so that a slow storage ends with the latest. */
  async function store(next: string | undefined): Promise<void> {
    wanted = next && withStep(next, step.peek());
    wantedEdits = next;
    wantedFiles = next && keepsFiles ? draft.peek()?.files : undefined;
    if (isWriting) return;
    isWriting = true;
    while (stored !== wanted) {
      stored = wanted;
      try {
        const done =
          stored === undefined
            ? storage()?.removeItem(key)
            : storage()?.setItem(key, stored, ...(wantedFiles ? [wantedFiles] : []));
        if (isThenable(done)) await done;
      } catch (cause) {
        report('forms/draft-not-saved', 'saved')(cause);
      }
    }
    isWriting = false;
  }

  function restore(found: string | null | undefined, files: Map<string, Blob | undefined>): void {
    if (!found || isDisposed) return;
    if (isOutdated) {
      stored = wanted = found;
      return;
    }
    const edits = fromDraftText(found, files);
    write(() => {
      unmarked = applyEdits(root, edits).map((node) => [node, node.state?.current()]);
      pin(unmarked.map(([node]) => node));
      meetRecord(root, undefined, hasRecord());
      if (step() === 0) step.set(stepIn(found));
      stored = wanted = found;
      restored.set(true);
    });
  }

  void (async () => {
    try {
      let answer = storage()?.getItem(key);
      let found = isThenable(answer) ? await answer : answer;
      if (found && isNewer(found)) {
        // Newer code will want that draft back, so this one goes beside it.
        key += `:format-${DRAFT_FORMAT}`;
        report('forms/draft-not-read', 'read')(new Error('It has a newer format.'));
        answer = storage()?.getItem(key);
        found = isThenable(answer) ? await answer : answer;
      }
      const files = new Map<string, Blob | undefined>();
      for (const id of found && keepsFiles ? filesIn(found) : []) files.set(id, await storage()?.getFile?.(key, id));
      restore(found, files);
    } catch (cause) {
      report('forms/draft-not-read', 'read')(cause);
    }
    write(() => isRead.set(true));
  })();

  effect(() => {
    try {
      if (!isRead()) return;
      step();
      if (text() !== saved) saved = undefined;
      void store(saved ? undefined : text());
    } catch (cause) {
      report('forms/draft-not-saved', 'saved')(cause);
    }
  });
  onCleanup(() => {
    isDisposed = true;
  });

  const peekText = (): string | undefined => {
    try {
      return text.peek();
    } catch {
      return undefined;
    }
  };

  return {
    restored,
    sending() {
      pin(subtree(root).filter((node) => node.dirty()));
      const sent = peekText();
      return () => {
        saved = peekText() === sent ? sent : undefined;
        unmarked = [];
        isOutdated = true;
        write(() => {
          forgetRestored(root);
          forgetUnplaced(root);
        });
        // What was typed during the save is still a draft.
        if (wantedEdits === sent || saved) void store(undefined);
      };
    },
    around: (load) =>
      write(() => {
        const kept = unmarked.filter(([node, state]) => node.state?.current() === state);
        unmarked = [];
        pinned.set(new Set());
        meetRecord(root, () => {
          load();
          for (const [node, state] of kept) node.state?.edit(state);
        });
        pin(applyUnplaced(root).filter((node) => !node.state));
        // The lists among those edits come after their record.
        meetRecord(root, () => {});
      }),
    forget() {
      unmarked = [];
      isOutdated = true;
      pinned.set(new Set());
      forgetRestored(root);
      forgetUnplaced(root);
    },
  };
}

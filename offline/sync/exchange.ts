import type { Draft } from '../device/draft';
import { readNotes, writeNotes } from '../device/notes';
import type { Replica } from '../device/replica';
import type { Identity } from '../protocol/messages';
import { planRestored } from './restore';
import type { ServerHistory, TransportContext } from './transport';

export interface Link {
  replica: Replica;
  /** The transport's name. */
  remote: string;
  user: string | undefined;
  signal: AbortSignal;
}

/**
 * One request, and the storing of its reply. A reply is stored only if no other has been since it was asked for, so
 * an old one never overrides a newer.
 */
export class Exchange {
  readonly context: TransportContext;
  history: ServerHistory = {};
  #turn: number;
  #identity: Identity | undefined;

  /** @param unstoredMark of a reply that there was no room for. A restore must be noticed against that one. */
  constructor(
    readonly link: Link,
    unstoredMark?: string,
  ) {
    const { replica, remote, user, signal } = link;
    const { turn = 0, identity, mark } = replica.state.peek().remotes.get(remote) ?? {};
    signal.throwIfAborted();
    this.#turn = turn;
    this.context = {
      signal,
      identity: { user, ...identity },
      mark: unstoredMark ?? mark,
      confirm: (confirmed, history = {}) => {
        this.#identity = confirmed;
        this.history = history;
      },
      knownFile: (id) => replica.packer.files.get(id),
      readFile: (id) => replica.packer.files.read(id),
      recall: async () => (await readNotes(replica, remote)).attempt,
      remember: (attempt) => writeNotes(replica, remote, { attempt }),
    };
  }

  /** Says that this request was made after the reply to `earlier` had come, which is only now stored. */
  follow(earlier: Exchange): void {
    if (this.#turn === earlier.#turn) this.#turn++;
  }

  /** For another page of the same reply, once one has been stored. */
  goOn(): void {
    this.#turn++;
  }

  /** Stores what `plan` makes of the reply. It returns false if there is nothing to store, and so does this. */
  store(plan: (draft: Draft) => boolean, isCurrent: (draft: Draft) => boolean = () => true): Promise<boolean> {
    const { replica, remote } = this.link;
    return replica.inTurn(() =>
      replica.commit((draft) => {
        const { turn = 0, identity, mark } = draft.state.remotes.get(remote) ?? {};
        if (turn !== this.#turn || !isCurrent(draft)) return false;
        if (this.history.restored) planRestored(draft, remote);
        if (!plan(draft)) return false;
        draft.state.remotes.set(remote, {
          turn: turn + 1,
          identity: identity ?? this.#identity,
          mark: this.history.mark ?? (this.history.restored ? undefined : mark),
        });
        return true;
      }),
    );
  }
}

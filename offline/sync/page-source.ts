// Gets a round's pages with little waiting: the first request asks for every open collection, and a collection's next page
// is on its way while the last is stored.
import type { Page, PullRequest } from '../protocol/messages';
import { Exchange, type Link } from './exchange';
import { isParticular } from './failures';
import type { Transport } from './transport';

export class PageSource {
  /** The pages that came with another collection's, by their requests as JSON. */
  readonly #early = new Map<string, [Page & { mark?: string }, Exchange]>();
  #next: { request: string; reply: Promise<[Page, Exchange]> } | undefined;
  #isTogether = true;

  constructor(
    readonly link: Link,
    readonly transport: Transport,
    readonly isBackground: boolean,
  ) {}

  /** @param later the collections that are pulled next */
  async fetch(request: PullRequest, later: string[]): Promise<[Page, Exchange]> {
    const next = this.#next;
    this.#next = undefined;
    if (next?.request === JSON.stringify(request)) return next.reply;
    const early = this.#early.get(JSON.stringify(request));
    if (early) {
      this.#early.delete(JSON.stringify(request));
      early[1].history = { mark: early[0].mark };
      return early;
    }
    const { collections } = this.link.replica.state.peek();
    const ahead = (this.#isTogether ? later : []).flatMap((collection): PullRequest[] => {
      const info = collections.get(collection);
      return info?.remote === this.link.remote ? [{ collection, version: info.version, cursor: info.cursor }] : [];
    });
    const exchange = new Exchange(this.link);
    if (ahead.length > 0) exchange.context.ahead = ahead;
    if (this.isBackground) exchange.context.isBackground = true;
    let page: Page;
    try {
      page = await this.transport.pull(request, exchange.context);
    } catch (error) {
      // Another collection's page may be what a firewall objects to.
      if (ahead.length === 0 || !isParticular(error) || (error as { code?: string }).code?.startsWith('sync/'))
        throw error;
      this.#isTogether = false;
      return this.fetch(request, []);
    }
    // The pages of an earlier reply are older than this one, and could no longer be stored.
    this.#early.clear();
    for (const [at, other] of (Array.isArray(page?.others) ? page.others : []).entries())
      if (other) this.#early.set(JSON.stringify(ahead[at]), [other, exchange]);
    return [page, exchange];
  }

  /** Asks for the page after one that is about to be stored. Tell the function that it gives whether that one was. */
  fetchNext(request: PullRequest, earlier: Exchange): (isStored: boolean) => void {
    // Until a reply has said whose data this is, the next could be another user's.
    if (!this.link.replica.state.peek().remotes.get(this.link.remote)?.identity) return () => {};
    const exchange = new Exchange(this.link, earlier.history.mark);
    const reply = this.transport.pull(request, exchange.context).then((page): [Page, Exchange] => [page, exchange]);
    reply.catch(() => {});
    this.#early.clear();
    return (isStored) => {
      if (!isStored) return;
      exchange.follow(earlier);
      this.#next = { request: JSON.stringify(request), reply };
    };
  }
}

import type { Mutation, Outcome } from 'haversack/offline';
import type { Backend } from './backend';

/** A request on its way, or its reply on the way back. */
export interface Packet {
  url: string;
  init: RequestInit;
  reply?: Response;
  resolve(reply: Response): void;
  reject(error: Error): void;
}

/** Holds every request and reply until the schedule says what becomes of it. */
export class Network {
  /** The packet that each tab is waiting on. */
  readonly waiting = new Map<string, Packet>();
  /** Requests that nobody waits for any more, and that can still arrive. */
  readonly strays: Packet[] = [];
  /** The edits, as JSON, that the server has answered with a conflict or a refusal. */
  readonly disputed = new Set<string>();
  onPacket = (): void => {};

  constructor(readonly backend: Backend) {}

  send(tab: string, url: string, init: RequestInit): Promise<Response> {
    return new Promise((resolve, reject) => {
      this.waiting.set(tab, { url, init: { ...init, signal: null }, resolve, reject });
      this.onPacket();
    });
  }

  /** Takes a tab's request to the server. The reply is held. */
  async deliver(tab: string): Promise<void> {
    const packet = this.waiting.get(tab);
    if (packet) packet.reply ??= await this.#serve(packet);
  }

  /** Completes a tab's exchange. */
  async answer(tab: string): Promise<void> {
    await this.deliver(tab);
    const packet = this.waiting.get(tab);
    this.waiting.delete(tab);
    packet?.resolve(packet.reply as Response);
  }

  /** Fails a tab's exchange, which drops the request or, once that was delivered, loses the reply. */
  cut(tab: string): void {
    this.waiting.get(tab)?.reject(new TypeError('Failed to fetch'));
    this.waiting.delete(tab);
  }

  /** Leaves a copy of a tab's request in the network. */
  duplicate(tab: string): void {
    const packet = this.waiting.get(tab);
    if (packet?.url.endsWith('/push')) this.strays.push(packet);
  }

  async deliverStray(packet: Packet): Promise<void> {
    this.strays.splice(this.strays.indexOf(packet), 1);
    await this.#serve(packet);
  }

  async #serve({ url, init }: Packet): Promise<Response> {
    const reply = await this.backend.fetch(new Request(url, init));
    if (!reply.ok && reply.status !== 503) throw new Error(`The server answered ${await reply.text()}`);
    if (!reply.ok || !url.endsWith('/push')) return reply;
    const { mutations } = JSON.parse(init.body as string) as { mutations: Mutation[] };
    const { outcomes } = (await reply.clone().json()) as { outcomes: Outcome[] };
    for (const [index, outcome] of outcomes.entries()) {
      if ('refusal' in outcome || outcome.results.some(({ conflicts }) => conflicts))
        for (const edit of mutations[index]?.edits ?? []) this.disputed.add(JSON.stringify(edit));
    }
    return reply;
  }
}

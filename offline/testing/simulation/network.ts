/** A request on its way, or its reply on the way back. */
export interface Packet {
  device: string;
  url: string;
  init: RequestInit;
  /** `null` if something on the way has cut the request off. */
  reply?: Response | null;
  resolve(reply: Response): void;
  reject(error: Error): void;
}

/** An empty push only asks whether the server is in reach. */
export const isPush = ({ url, init }: Pick<Packet, 'url' | 'init'>): boolean =>
  url.endsWith('/push') && !(init.body as string).includes('"mutations":[]');

/** Holds every request and reply until the schedule says what becomes of it. */
export class Network {
  readonly waiting: Packet[] = [];
  /** Copies of pushes that nobody waits for, and that can still arrive. */
  readonly strays: Packet[] = [];

  constructor(readonly serve: (packet: Packet) => Promise<Response | null>) {}

  send(device: string, url: string, init: RequestInit): Promise<Response> {
    return new Promise((resolve, reject) => void this.waiting.push({ device, url, init, resolve, reject }));
  }

  /** Takes a request to the server. The reply is held. */
  async deliver(packet: Packet): Promise<void> {
    if (packet.reply === undefined) packet.reply = await this.serve(packet);
  }

  async answer(packet: Packet): Promise<void> {
    await this.deliver(packet);
    if (!packet.reply) return this.cut(packet);
    this.waiting.splice(this.waiting.indexOf(packet), 1);
    packet.resolve(packet.reply);
  }

  /** Drops a request or, once that was delivered, loses the reply. */
  cut(packet: Packet): void {
    this.waiting.splice(this.waiting.indexOf(packet), 1);
    packet.reject(new TypeError('Failed to fetch'));
  }

  duplicate(packet: Packet): void {
    if (isPush(packet)) this.strays.push(packet);
  }

  async deliverStray(packet: Packet): Promise<void> {
    this.strays.splice(this.strays.indexOf(packet), 1);
    await this.serve(packet);
  }
}

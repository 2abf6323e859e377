import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A name for loopback that browsers do not treat as secure, so that its pages are as on plain HTTP. */
export const PLAIN_HOST = 'field.test';

const LOOPBACK = ['127.0.0.1', 'localhost', PLAIN_HOST];

export interface Network {
  port: number;
  /** Cuts every connection, and then each one that asks for a path that matches. The browser is not told. */
  goOffline(paths?: RegExp): void;
  goOnline(): void;
  close(): Promise<unknown>;
}

/** All that a device can reach: a SOCKS5 relay that leads to loopback and nowhere else. */
export async function startNetwork(): Promise<Network> {
  const sockets = new Set<Socket>();
  let refused: RegExp | undefined;
  const track = (socket: Socket) => {
    sockets.add(socket);
    return socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  };
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };

  async function relay(browser: Socket) {
    await once(browser, 'data');
    browser.write(Uint8Array.of(5, 0));
    const [request] = (await once(browser, 'data')) as [Buffer];
    const host = request[3] === 1 ? request.subarray(4, 8).join('.') : request.subarray(5, -2).toString();
    if (!LOOPBACK.includes(host)) return browser.destroy();
    const server = track(connect({ host: '127.0.0.1', port: request.readUInt16BE(request.length - 2), noDelay: true }));
    browser.on('close', () => server.destroy());
    server.on('error', () => browser.destroy());
    await once(server, 'connect');
    browser.write(Uint8Array.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    browser.on('data', (chunk: Buffer) => {
      const path = refused && /^[A-Z]+ (\/\S*) HTTP\//.exec(chunk.toString('latin1', 0, 8192))?.[1];
      if (path && refused?.test(path)) for (const socket of [server, browser]) socket.destroy();
    });
    browser.pipe(server).pipe(browser);
  }

  const proxy = createServer({ noDelay: true }, (socket) => void relay(track(socket)).catch(() => socket.destroy()));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (proxy.address() as AddressInfo).port,
    goOffline(paths = /^/) {
      refused = paths;
      cut();
    },
    goOnline() {
      refused = undefined;
    },
    close() {
      cut();
      return new Promise((resolve) => proxy.close(resolve));
    },
  };
}

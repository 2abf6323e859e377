import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const PACKET_BYTES = 4096;

/**
 * A bad link to a server on loopback. Its fields may be changed at any time: `dropsAfter` cuts every connection each
 * time that many bytes have passed, and `bytesPerSecond` is shared by all connections in one direction.
 */
export async function startRelay(target, settings = {}) {
  const sockets = new Set();
  const freeAt = { up: 0, down: 0 };
  let sinceDrop = 0;
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  const silent = new WeakSet();
  let isDead = false;
  const relay = { url: '', up: 0, down: 0, drops: 0, dropsAfter: Infinity, bytesPerSecond: Infinity, ...settings };

  async function carry(from, to, direction) {
    for await (const chunk of from) {
      if (isDead || silent.has(from)) continue;
      for (let start = 0; start < chunk.length && !to.destroyed; start += PACKET_BYTES) {
        const packet = chunk.subarray(start, start + PACKET_BYTES);
        freeAt[direction] = Math.max(freeAt[direction], Date.now()) + (packet.length * 1000) / relay.bytesPerSecond;
        if (freeAt[direction] > Date.now() + 5) await sleep(freeAt[direction] - Date.now());
        relay[direction] += packet.length;
        sinceDrop += packet.length;
        if (sinceDrop >= relay.dropsAfter) {
          sinceDrop = 0;
          relay.drops++;
          return cut();
        }
        await new Promise((resolve) => to.write(packet, resolve));
      }
    }
    if (!isDead && !silent.has(from)) to.end();
  }

  const server = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const origin = connect({ host: '127.0.0.1', port: Number(new URL(target).port), noDelay: true });
    for (const socket of [client, origin])
      sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    carry(client, origin, 'up').catch(() => silent.has(origin) || origin.destroy());
    carry(origin, client, 'down').catch(() => silent.has(client) || client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(relay, {
    url: `http://127.0.0.1:${server.address().port}`,
    /** The connections that are open carry nothing more, not even their end. With `forGood`, nor do later ones. */
    silence(forGood = false) {
      for (const socket of sockets) silent.add(socket);
      isDead = forGood;
    },
    close() {
      cut();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}

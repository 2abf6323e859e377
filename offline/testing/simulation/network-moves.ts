import { type AnyMove, tell } from './move';
import type { Packet } from './network';
import type { Scene } from './scene';

function onPacket(what: string, handle: (packet: Packet, world: Scene) => unknown): AnyMove['make'] {
  return (person, world) => {
    const packet = person.random.pick(world.network.waiting);
    if (!packet) return;
    tell(person, what, `${packet.device}'s ${packet.url.split('/sync/')[1]}`);
    return handle(packet, world);
  };
}

export const NETWORK: AnyMove[] = [
  {
    weight: 12,
    make(person, world) {
      tell(person, 'whole syncs');
      return world.sync(person.tab);
    },
  },
  {
    weight: 8,
    make(person, world) {
      tell(person, 'syncs begun');
      void world.succeeds(person.tab.store.sync());
    },
  },
  { weight: 12, make: onPacket('replies', (packet, { network }) => network.answer(packet)) },
  { weight: 4, make: onPacket('slow replies', (packet, { network }) => network.deliver(packet)) },
  { weight: 2, needs: 'bad network', make: onPacket('dropped', (packet, { network }) => network.cut(packet)) },
  {
    weight: 4,
    needs: 'bad network',
    make: onPacket('lost replies', (packet, { network }) => network.deliver(packet).then(() => network.cut(packet))),
  },
  {
    weight: 3,
    needs: 'bad network',
    make: onPacket('delayed', (packet, { network }) => {
      network.duplicate(packet);
      network.cut(packet);
    }),
  },
  {
    weight: 2,
    needs: 'bad network',
    make(person, { network }) {
      const packet = person.random.pick(network.strays);
      if (!packet) return;
      tell(person, 'late arrivals', packet.device);
      return network.deliverStray(packet);
    },
  },
  {
    weight: 3,
    needs: 'bad network',
    make(person) {
      const { device } = person.tab;
      device.isOffline = !device.isOffline && person.random.chance(0.5);
      tell(person, device.isOffline ? 'gone offline' : 'back online', device.name);
    },
  },
];

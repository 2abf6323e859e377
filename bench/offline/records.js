/** A record of about 170 bytes as JSON. Keys are in no order, as random ids are. */
export function makeRecord(at) {
  return {
    id: (Math.imul(at + 1, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0'),
    name: `Site number ${at}`,
    city: `Town ${at % 977}`,
    status: ['open', 'closed', 'due'][at % 3],
    rank: (at * 7919) % 100_003,
    latitude: 25 + (at % 2400) / 100,
    longitude: -125 + (at % 5800) / 100,
    notes: 'Gate on the north side; call ahead.',
  };
}

export function makeRecords(count) {
  return Array.from({ length: count }, (_, at) => makeRecord(at));
}

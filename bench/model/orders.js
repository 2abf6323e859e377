// The same made-up records for both libraries.
const STATUSES = ['open', 'packed', 'shipped', 'paid', 'closed'];

/** Visits every number below `count` once, out of order. */
const scatter = (at, count) => (at * 7919) % count;
const padded = (number) => String(number).padStart(6, '0');

export function makeCustomers(count) {
  return Array.from({ length: count }, (_, at) => ({
    id: `c${padded(at)}`,
    name: `Customer ${padded(scatter(at, count))}`,
    email: `c${at}@example.com`,
  }));
}

/** No two have the same total, and every fifth is open. */
export function makeOrders(count, customers) {
  return Array.from({ length: count }, (_, at) => ({
    id: `o${padded(at)}`,
    customer: `c${padded(Math.floor(scatter(at, count) / 3) % customers)}`,
    status: STATUSES[at % STATUSES.length],
    total: scatter(at, count),
    note: `Deliver to gate ${at % 97}`,
  }));
}

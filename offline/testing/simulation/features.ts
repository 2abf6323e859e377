import type { Random } from './random';

/** Each seed has a random part of these. A fault that takes three of them shows sooner without the rest in the way. */
export const FEATURES = [
  'nested objects',
  'repeating values',
  'lists without ids',
  'lists with ids',
  'counters',
  'attachments',
  'deletions',
  'whole records',
  'transactions',
  'sales',
  'long runs',
  'refusals',
  'strategies',
  'resolving',
  'retrying',
  'discarding',
  'putting back',
  'cancelling',
  'open dialogs',
  'bad network',
  'background sync',
  'tabs',
  'crashes',
  'full disk',
  'rescue files',
  'restores',
  'old devices',
  'old server',
  'migrations',
  'firewall',
  'throwing hook',
  'broken transfers',
  'large files',
  'files on demand',
  'unknown collection',
  'expired tabs',
  'delivery checks',
] as const;

export type Feature = (typeof FEATURES)[number];

export function pickFeatures(random: Random): Feature[] {
  const share = 0.2 + random.next() * 0.6;
  return FEATURES.filter(() => random.chance(share));
}

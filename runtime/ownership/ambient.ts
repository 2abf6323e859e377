import type { Scope } from '../signals/nodes';

/**
 * An `await` loses the owner. A server sets this to find the one of the request that is running, so that code after an
 * `await` does not reach the stores and capabilities that all requests share.
 */
export let findAmbientOwner: (() => Scope | undefined) | undefined;

export function setAmbientOwnerSource(find: () => unknown): void {
  findAmbientOwner = find as () => Scope | undefined;
}

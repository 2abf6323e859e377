import { HaversackError, inject } from '../../runtime/index';
import { getOwn } from '../../runtime/internal';
import { HostContext } from './host';

/**
 * Stands for the function of this name in the server's `functions`, so that a file which the browser also loads needs
 * to import only its type.
 * @example page('/airports', { load: serverOnly<typeof listAirports>('listAirports'), view: Airports })
 */
export function serverOnly<F extends (...args: never[]) => unknown>(name: string): F {
  const call = (...args: unknown[]): unknown => {
    const found = getOwn(inject(HostContext)?.functions ?? {}, name);
    if (typeof found === 'function') return found(...args);
    throw new HaversackError(
      'router/no-function',
      `The server has no function "${name}". Add it to createApp's functions.`,
    );
  };
  return Object.assign(call, { serverName: name }) as unknown as F;
}

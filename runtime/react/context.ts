import { type Context, createContext } from 'react';
import { getOwner, type Owner, runWithOwner } from '../ownership/owner';

/** Any result of `compose`. */
export interface AnyService {
  use<R>(behavior: () => R): R;
}

export const ServiceContext: Context<AnyService | undefined> = /* @__PURE__ */ createContext<AnyService | undefined>(
  undefined,
);

/** React may render in the middle of an effect, which has no claim to what a component makes or reads. */
export function ownerOf(service: AnyService | undefined): Owner | undefined {
  return runWithOwner(undefined, () => service?.use(getOwner));
}

import { type Capability, defineCapability } from 'haversack';
import type { Collections } from '../server/sync';

/** The server's data. Only loads and actions use it, so the Vite plugin keeps this file out of the browser. */
export const Records: Capability<Collections> = defineCapability<Collections>('Records');

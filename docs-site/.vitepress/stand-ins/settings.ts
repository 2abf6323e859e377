import type { Session, SyncServerOptions } from 'haversack/offline/server';

export declare const options: SyncServerOptions<{ sites: { id: string } }, Session>;
export declare const urls: string[];

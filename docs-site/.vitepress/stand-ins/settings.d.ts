import type { SyncServerOptions } from 'haversack/offline/server';

export declare const options: SyncServerOptions;
export declare const urls: string[];

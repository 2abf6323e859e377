import { createHttpClient, type HttpClient } from 'haversack/http';

/** The sync server's REST face. What the office changes here reaches the field devices. */
export const api: HttpClient = createHttpClient({ baseUrl: '/sync/rest' });

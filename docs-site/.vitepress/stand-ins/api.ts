import type { HttpClient, Resource } from 'haversack/http';

export declare const http: HttpClient;
export declare const me: Resource<{ name: string }>;

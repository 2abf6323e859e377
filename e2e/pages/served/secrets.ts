import { hostname } from 'node:os';

export const SECRET = `planted-secret-${hostname().length}`;
export const notes: string[] = [];

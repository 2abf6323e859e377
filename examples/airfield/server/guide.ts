import { type App, createApp } from 'haversack/router/server';
import { NotFound, pages } from '../guide/pages';
import { Records } from '../guide/records';
import { reportHazard } from '../guide/report-hazard';
import { signIn } from '../guide/sign-in';
import type { Collections } from './sync';

/** The public pages, rendered on the server. `document` is the built HTML around them. */
export function createGuide(collections: Collections, document: string): App {
  return createApp({
    pages,
    notFound: NotFound,
    actions: { reportHazard, signIn },
    caps: [[Records, () => collections]],
    document,
  });
}

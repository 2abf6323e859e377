import { hydrate } from 'haversack';
import { createRouter, Router } from 'haversack/router';
import { NotFound, pages } from './pages';

const router = createRouter({ routes: pages, notFound: NotFound });
await router.ready;
hydrate(<Router router={router} />, document.querySelector('#app'));

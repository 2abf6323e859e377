import { hydrate } from 'haversack';
import { createRouter, Router } from 'haversack/router';
import { Local, pages } from './pages';

const router = createRouter({ routes: pages });
hydrate(<Router router={router} />, document.querySelector('#app'), { caps: [[Local, () => 'in the browser']] });
document.body.dataset.ready = '';

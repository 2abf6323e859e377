import { mount } from 'haversack';
import { Admin } from 'haversack/admin';
import { createHttpClient } from 'haversack/http';
import { openModel } from 'haversack/offline';
import { model } from './shop-model';

const [, mode] = location.pathname.split('/');
const source =
  mode === 'offline' ? openModel(model, { sync: { url: '/sync' } }) : createHttpClient({ baseUrl: '/sync/rest' });

document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/api/style.css' }));
mount(
  <Admin
    base={`/${mode}`}
    title="Shop"
    locale="en-US"
    model={model}
    source={source}
    screens={{
      orders: {
        columns: ['number', 'customer', 'customer.city', 'lines.product', 'cost'],
        filters: ['customer.city', 'lines.product', 'cost'],
      },
      products: false,
    }}
  />,
  document.body,
);

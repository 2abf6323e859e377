import { mount } from 'haversack';
import { Admin, defineCollection } from 'haversack/admin';
import { createHttpClient, createRestSource } from 'haversack/http';
import { Finding } from './admin-schemas';

const source = createRestSource(createHttpClient({ baseUrl: '/sync/rest' }), 'findings', { schema: Finding });
const findings = defineCollection({ name: 'findings', schema: Finding, source });

mount(<Admin title="Test" locale="en-US" collections={[findings]} />, document.body);

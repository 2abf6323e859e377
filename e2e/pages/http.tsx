import { createHttpClient } from 'haversack/http';

Object.assign(window, { createHttpClient });

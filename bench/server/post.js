import { once } from 'node:events';
import { Agent, request } from 'node:http';

const agent = new Agent({ keepAlive: true, maxFreeSockets: 1000 });

/** Sends JSON with less work than `fetch`, since the clients share the cores with the server. */
export async function post(url, headers, body) {
  const sent = request(url, { method: 'POST', agent, headers: { 'content-type': 'application/json', ...headers } });
  const [response] = await once(sent.end(JSON.stringify(body)), 'response');
  let text = '';
  await once(
    response.setEncoding('utf8').on('data', (chunk) => (text += chunk)),
    'end',
  );
  return JSON.parse(text);
}

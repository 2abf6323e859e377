import { makeRows } from './rows.js';

process.env.NODE_ENV = 'production';
const isReact = process.argv[2] === 'react';
const { jsx } = await import(isReact ? 'react/jsx-runtime' : '../../dist/runtime/jsx-runtime.js');
const { renderToString } = await import(isReact ? 'react-dom/server' : '../../dist/router/server/index.js');
const { For } = await import('../../dist/runtime/index.js');

const rows = makeRows(1000);
const ignore = () => {};
const button = (children) => jsx('button', { type: 'button', onClick: ignore, children });
const cell = (className, children) => jsx('td', { className, children });
const Row = ({ row }) =>
  jsx('tr', {
    children: [
      cell('id', row.id),
      cell('label', button(row.label)),
      cell('remove', button(jsx('span', { className: 'icon', children: 'x' }))),
      cell('rest'),
    ],
  });
const toRow = (row) => jsx(Row, { row }, isReact ? row.id : undefined);
const Table = () =>
  jsx('table', {
    children: jsx('tbody', { children: isReact ? rows.map(toRow) : jsx(For, { each: rows, children: toRow }) }),
  });

// Encoded, as for a response, so that a string that is only joined lazily counts in full.
const render = () => Buffer.from(renderToString(jsx(Table, {})));

process.on('message', () => {
  const began = performance.now();
  for (let i = 0; i < 20; i++) render();
  process.send((performance.now() - began) / 20);
});
process.send(render().toString());

// Holds one library in a process of its own, and times one step of a case whenever it is asked to.
import { loadCases } from './libraries.js';

const cases = await loadCases(process.argv[2]);

// An app's graph has many shapes and many different functions. Running every case first keeps the engine from
// specialising a library to one of them.
for (const build of Object.values(cases)) {
  const step = build();
  for (let i = 0; i < 10; i++) step();
}

let step;
process.on('message', ({ build }) => {
  if (build) {
    step = cases[build]();
    globalThis.gc();
    for (let i = 0; i < 40; i++) step();
  }
  // Several steps to a sample, so that each library pays for its own garbage.
  let checksum;
  const start = performance.now();
  for (let i = 0; i < 5; i++) checksum = step();
  process.send({ ms: (performance.now() - start) / 5, checksum });
});
process.send(Object.keys(cases));

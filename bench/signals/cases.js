/**
 * Each case builds a graph with one library and returns the step to time. A step returns a checksum of what its
 * effects and reads saw, which must agree between libraries.
 *
 * `read(x)` and `write(x, v)` are replaced in the text by each library's own syntax before the module is loaded
 * (see libraries.js), so that no library pays for an adapter.
 */
export function defineCases({ signal, computed, effect, batch, read, write }) {
  function times(count, make) {
    const made = [];
    for (let index = 0; index < count; index++) made.push(make(index));
    return made;
  }

  /** Watches `outputs` with one effect each; a step is `writes` calls of `change`. */
  function watched(outputs, writes, change) {
    let sum = 0;
    let next = 0;
    for (const output of outputs) {
      effect(() => {
        sum = (sum + read(output)) | 0;
      });
    }
    return () => {
      for (let i = 0; i < writes; i++) change(++next & 0xffff);
      return sum;
    };
  }

  /** A step is `writes` calls of `change`, each followed by a read of `output` from outside any effect. */
  function unwatched(output, writes, change) {
    let next = 0;
    return () => {
      let sum = 0;
      for (let i = 0; i < writes; i++) {
        change(++next & 0xffff);
        sum = (sum + read(output)) | 0;
      }
      return sum;
    };
  }

  function chain(head, length) {
    let tail = head;
    for (let i = 0; i < length; i++) {
      const previous = tail;
      tail = computed(() => read(previous) + 1);
    }
    return tail;
  }

  function total(inputs) {
    return computed(() => {
      let sum = 0;
      for (const input of inputs) sum += read(input);
      return sum;
    });
  }

  return {
    'one signal, one effect'() {
      const head = signal(0);
      return watched([head], 20_000, (value) => write(head, value));
    },
    'chain of 10'() {
      const head = signal(0);
      return watched([chain(head, 10)], 4000, (value) => write(head, value));
    },
    'chain of 1,000'() {
      const head = signal(0);
      return watched([chain(head, 1000)], 40, (value) => write(head, value));
    },
    'chain cut short by an equal value'() {
      const head = signal(0);
      const constant = computed(() => read(head) & 0);
      return watched([chain(constant, 20)], 4000, (value) => write(head, value));
    },
    'fan out to 200 effects'() {
      const head = signal(0);
      const branches = times(200, () => chain(head, 2));
      return watched(branches, 60, (value) => write(head, value));
    },
    'fan in from 200 signals'() {
      const inputs = times(200, () => signal(0));
      return watched([total(inputs)], 500, (value) => write(inputs[value % 200], value));
    },
    'batch of 100 writes'() {
      const inputs = times(100, () => signal(0));
      return watched(inputs, 200, (value) =>
        batch(() => {
          for (const input of inputs) write(input, value);
        }),
      );
    },
    'diamond of 10 branches'() {
      const head = signal(0);
      return watched([total(times(10, () => chain(head, 1)))], 3000, (value) => write(head, value));
    },
    'diamonds in 20 layers of 20'() {
      const inputs = times(20, () => signal(0));
      let layer = inputs;
      for (let i = 0; i < 20; i++) {
        const above = layer;
        layer = times(20, (at) => computed(() => (read(above[at]) + read(above[(at + 1) % 20])) & 0xffff));
      }
      return watched(layer, 120, (value) => write(inputs[value % 20], value));
    },
    'changing dependencies: a branch flips'() {
      const head = signal(0);
      const [left, right] = times(2, () => times(5, () => chain(head, 1)));
      const outputs = times(5, (at) => computed(() => (read(head) & 1 ? read(left[at]) : -read(right[at]))));
      return watched(outputs, 1500, (value) => write(head, value));
    },
    'changing dependencies: a window slides'() {
      const start = signal(0);
      const inputs = times(100, (at) => signal(at));
      const sum = computed(() => {
        let result = 0;
        for (let at = read(start), end = at + 20; at < end; at++) result += read(inputs[at % 100]);
        return result;
      });
      return watched([sum], 2000, (value) => write(start, value));
    },
    'unwatched read after a write'() {
      const head = signal(0);
      return unwatched(chain(head, 20), 2000, (value) => write(head, value));
    },
    'unwatched read after an unrelated write'() {
      const other = signal(0);
      return unwatched(chain(signal(0), 5), 20_000, (value) => write(other, value));
    },
    'unwatched read with no write'() {
      return unwatched(chain(signal(0), 20), 100_000, () => {});
    },
    'create signals and computeds'() {
      return () => {
        const made = times(5000, (at) => chain(signal(at), 1));
        let sum = 0;
        for (const each of made) sum += read(each);
        return sum;
      };
    },
    'create and dispose effects'() {
      const shared = signal(1);
      return () => {
        let sum = 0;
        const stops = times(5000, () =>
          effect(() => {
            sum += read(shared);
          }),
        );
        for (const stop of stops) stop();
        return sum;
      };
    },
  };
}

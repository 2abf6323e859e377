import { batch, computed, effect, signal } from 'haversack';

export default function SignalsDemo() {
  const [width, height, runs] = [signal(2), signal(3), signal(0)];
  const area = computed(() => width() * height());
  effect(() => {
    area();
    runs.update((count) => count + 1);
  });
  const grow = () => {
    width.update((metres) => metres + 1);
    height.update((metres) => metres + 1);
  };
  return (
    <>
      <button type="button" onClick={grow}>
        Grow both
      </button>
      <button type="button" onClick={() => batch(grow)}>
        Grow both in a batch
      </button>
      <output>
        {width} × {height} = {area}. Runs of the effect: {runs}
      </output>
    </>
  );
}

import DefaultTheme from 'vitepress/theme-without-fonts';
import { h, onMounted, onUnmounted, ref } from 'vue';
import './style.css';

const demos = import.meta.glob('../../demos/*.tsx');

/** Mounts one of the demos, which run the built package. */
const Demo = {
  props: ['name'],
  setup(props) {
    const container = ref();
    let app;
    onMounted(async () => {
      const [{ createElement, mount }, demo] = await Promise.all([
        import('haversack'),
        demos[`../../demos/${props.name}.tsx`](),
      ]);
      if (container.value) app = mount(createElement(demo.default), container.value);
    });
    onUnmounted(() => app?.dispose());
    return () => h('section', { ref: container, class: 'demo', 'aria-label': 'Live demo' });
  },
};

export default { extends: DefaultTheme, enhanceApp: ({ app }) => app.component('Demo', Demo) };

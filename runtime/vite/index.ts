export { type HaversackPluginOptions, haversack, haversack as default } from './plugin';

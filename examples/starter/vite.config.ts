import { haversack } from 'haversack/vite';
import { defineConfig } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';

export default defineConfig({
  plugins: [haversack(), VitePWA({ injectRegister: 'script-defer', manifest: false, workbox: { clientsClaim: true } })],
});

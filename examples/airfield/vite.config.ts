import { haversack } from 'haversack/vite';
import { defineConfig, type UserConfig } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';

const config: UserConfig = defineConfig({
  build: {
    rolldownOptions: {
      input: ['index.html', 'admin/index.html', 'field/index.html', 'guide/index.html'].map(
        (page) => `${import.meta.dirname}/${page}`,
      ),
    },
  },
  plugins: [
    haversack(),
    // Keeps the field app's files on the device, so that it starts with no network. Its data is in IndexedDB.
    VitePWA({
      scope: '/field',
      injectRegister: false,
      workbox: {
        globPatterns: ['field/index.html', 'assets/*', 'icon*'],
        navigateFallback: 'field/index.html',
        clientsClaim: true,
      },
      manifest: {
        name: 'Airfield inspections',
        short_name: 'Airfield',
        start_url: '/field',
        scope: '/field',
        theme_color: '#0b6358',
        background_color: '#f5f6f4',
        icons: [192, 512].map((size) => ({ src: `/icon-${size}.png`, sizes: `${size}x${size}`, type: 'image/png' })),
      },
    }),
  ],
});

export default config;

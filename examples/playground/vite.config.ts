import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

// No eval, no inline script or style, and no isolation headers: the solver needs none of them.
const headers = { 'Content-Security-Policy': "default-src 'self'" };

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  base: './',
  cacheDir: '../../node_modules/.vite/playground',
  // Finds `tautline` in this repository. An application that installs the package does not need it.
  resolve: { tsconfigPaths: true },
  build: { assetsInlineLimit: 0 },
  server: { headers },
  preview: { headers },
});

import silva from 'silva-ecs/plugin';
import { defineConfig } from 'vite';

export default defineConfig({
  // No system calls React, so the plugin need not read it.
  plugins: [silva.vite({ exclude: /node_modules\/react/ })],
  // three.js alone is over Vite's default limit.
  build: { chunkSizeWarningLimit: 1500 },
});

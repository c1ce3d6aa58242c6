import { defineConfig } from 'tsup';

// Everything but the native canvas and the font is bundled: chartjs-node-canvas, installed as a
// dependency, would pull in a `canvas` that needs a download or a compiler.
export default defineConfig({
  entry: ['src/bin.ts'],
  format: 'esm',
  target: 'node20',
  clean: true,
  silent: true,
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url); const __filename = import.meta.url;",
  },
});

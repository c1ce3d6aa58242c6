import { defineConfig } from 'tsup';

export default defineConfig([
  // Everything but the native canvas and the font is bundled: chartjs-node-canvas, installed as a
  // dependency, would pull in a `canvas` that needs a download or a compiler.
  {
    entry: ['src/bin.ts', 'src/index.ts'],
    format: 'esm',
    target: 'node20',
    clean: ['!page/**'],
    silent: true,
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url); const __filename = import.meta.url;",
    },
  },
  // The script and the style that explain.html holds.
  {
    entry: ['src/render/page/main.ts'],
    outDir: 'dist/page',
    format: 'iife',
    platform: 'browser',
    target: 'es2023',
    minify: true,
    silent: true,
  },
]);

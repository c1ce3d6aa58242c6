import { env } from 'node:process';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: env.TUNE_SLOW ? [] : ['test/slow/**', 'test/e2e/**'],
    setupFiles: ['test/replay/setup.ts'],
    // A worker loads the source and unpacks the recording once, for all of its files.
    isolate: false,
    // Some tests wait on signals and time-outs, and leave their core to another.
    maxWorkers: env.TUNE_RECORD ? 2 : 3,
    // A real build is slow, and the first one may compile snforge's plugin.
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});

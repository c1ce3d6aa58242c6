import { defineConfig } from 'vitest/config';

export default defineConfig({
  // A real build is slow, and the first one may compile snforge's plugin.
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 900_000,
    hookTimeout: 900_000,
    maxWorkers: 2,
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    globalSetup: 'tests/support/global-setup.ts',
    // Many tests wait on a compiler or on Wine, so every core gets a worker.
    maxWorkers: '100%',
    // The compiler keeps no state outside a session, and loading it anew for each file would take a third of the time.
    isolate: false,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

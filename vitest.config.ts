import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { sourceAliases } from './scripts/entries.js';

const shared = { testTimeout: 60_000, hookTimeout: 180_000 };
// Workers load JavaScript, so these tests run against the built package.
const threaded = ['packages/parallel/test/**/*.test.ts', 'packages/*/test/**/*.built.test.ts'];
const resolve = {
  alias: Object.entries(sourceAliases('node')).map(([name, path]) => ({
    find: new RegExp(`^${name}$`),
    replacement: path,
  })),
};

export default defineConfig({
  test: {
    // The default leaves a core free, which on a machine with two would double the time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      {
        resolve,
        test: { ...shared, name: 'unit', include: ['packages/*/test/**/*.test.ts'], exclude: threaded },
      },
      {
        resolve,
        test: {
          ...shared,
          name: 'no-eval',
          include: ['packages/core/test/**/*.test.ts'],
          exclude: threaded,
          execArgv: ['--disallow-code-generation-from-strings'],
        },
      },
      {
        test: {
          ...shared,
          name: 'built',
          include: ['test/**/*.test.ts', ...threaded],
          globalSetup: 'test/support/build.ts',
          server: { deps: { external: [/\/dist\//, /\/fixtures\/.*\.js$/] } },
        },
      },
    ],
  },
});

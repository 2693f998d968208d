import { defineConfig } from 'vitest/config';
import { sourceAliases } from './scripts/entries.js';

const shared = { testTimeout: 60_000, hookTimeout: 180_000 };
const resolve = {
  alias: Object.entries(sourceAliases('node')).map(([name, path]) => ({
    find: new RegExp(`^${name}$`),
    replacement: path,
  })),
};

export default defineConfig({
  test: {
    projects: [
      {
        resolve,
        test: { ...shared, name: 'unit', include: ['packages/*/test/**/*.test.ts'] },
      },
      {
        resolve,
        test: {
          ...shared,
          name: 'no-eval',
          include: ['packages/core/test/**/*.test.ts'],
          execArgv: ['--disallow-code-generation-from-strings'],
        },
      },
      {
        test: { ...shared, name: 'built', include: ['test/**/*.test.ts'], globalSetup: 'test/support/pack.ts' },
      },
    ],
  },
});

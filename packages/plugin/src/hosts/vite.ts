import { createRequire } from 'node:module';
import type { Plugin, UserConfig } from 'vite';
import { pathOf } from '../files.js';
import type { Resolve } from '../namespaces.js';
import { resolverOf, rollupPlugin, transformModule } from './bundlers.js';
import { esbuildPlugin } from './esbuild.js';

interface TestProject {
  readonly config: {
    readonly pool: string;
    readonly browser?: { readonly enabled?: boolean };
    readonly setupFiles: string[];
    env?: Record<string, string>;
  };
}

function transformer(exclude: RegExp | undefined): Plugin {
  let resolveUnbundled: Resolve | undefined;
  return {
    name: 'silva-ecs',
    enforce: 'post',
    configResolved(config) {
      // The dev server's own resolver leads to a pre-bundled file, which may not exist yet.
      if (config.command === 'serve') resolveUnbundled = config.createResolver();
    },
    transform(code, id) {
      const resolve: Resolve = async (source, importer) => {
        const found = await resolveUnbundled?.(source, importer);
        return found ? pathOf(found) : resolverOf(this)(source, importer);
      };
      return transformModule(code, id, exclude, resolve);
    },
  };
}

/** Vite passes a plugin on neither to the bundles of workers nor to pre-bundled dependencies, so this one does. */
export function vitePlugin(exclude: RegExp | undefined): Plugin {
  const plugin: Plugin & { configureVitest(context: { project: TestProject }): void } = {
    ...transformer(exclude),
    config() {
      const optimizeDeps = this?.meta?.rolldownVersion
        ? { rolldownOptions: { plugins: [rollupPlugin(exclude)] } }
        : { esbuildOptions: { plugins: [esbuildPlugin(exclude)] } };
      return { optimizeDeps, worker: { plugins: () => [transformer(exclude)] } } as UserConfig;
    },
    configureVitest({ project: { config } }) {
      // Other pools have loaders of their own, and refuse hooks.
      if (config.browser?.enabled || !/^(forks|threads)$/.test(config.pool)) return;
      // Vitest leaves dependencies to Node. As a setup file, the hooks come after Vitest's own modules have loaded.
      config.setupFiles.unshift(createRequire(import.meta.url).resolve('silva-ecs/register'));
      if (exclude) config.env = { ...config.env, SILVA_EXCLUDE: exclude.source };
    },
  };
  return plugin;
}

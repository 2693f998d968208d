import { createRequire } from 'node:module';
import type MagicString from 'magic-string';
import type { Plugin, ResolvedConfig, UserConfig } from 'vite';
import { pathOf } from '../files.js';
import { HotServer } from '../hot/server.js';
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

/** Without them a page has no shared memory, and so no workers. */
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/** The isolation headers that the user has not set. */
function missingHeaders(headers: object = {}): Record<string, string> {
  const given = Object.keys(headers).map((name) => name.toLowerCase());
  return Object.fromEntries(Object.entries(ISOLATION).filter(([name]) => !given.includes(name.toLowerCase())));
}

function isolation({ server, preview }: UserConfig): UserConfig {
  return {
    server: { headers: missingHeaders(server?.headers) },
    // The preview server takes the dev server's headers unless it has its own.
    ...(preview?.headers && { preview: { headers: missingHeaders(preview.headers) } }),
  };
}

function takesEdits({ command, server, plugins, experimental }: ResolvedConfig): boolean {
  const isTest = plugins.some(({ name }) => name.startsWith('vitest'));
  return command === 'serve' && server.hmr !== false && !isTest && !experimental.bundledDev;
}

function transformer(exclude: RegExp | undefined, hot = false): Plugin {
  let resolveUnbundled: Resolve | undefined;
  let swaps: HotServer | undefined;
  return {
    name: 'silva-ecs',
    enforce: 'post',
    configResolved(config) {
      // The dev server's own resolver leads to a pre-bundled file, which may not exist yet.
      if (config.command === 'serve') resolveUnbundled = config.createResolver();
      swaps = hot && takesEdits(config) ? new HotServer() : undefined;
    },
    configureServer({ environments }) {
      // Vite has had environments since version 6.
      if (environments) swaps?.listen(environments.client);
    },
    resolveId: (source) => swaps?.resolveId(source),
    load: (id) => swaps?.load(id),
    hotUpdate(options) {
      return this.environment.name === 'client' ? swaps?.offer(this.environment, options) : undefined;
    },
    transform(code, id) {
      const resolve: Resolve = async (source, importer) => {
        const found = await resolveUnbundled?.(source, importer);
        return found ? pathOf(found) : resolverOf(this)(source, importer);
      };
      const server = this.environment?.name === 'client' ? swaps : undefined;
      // A query makes another module, as `?raw` does, so it stays in the id.
      const resolveId: Resolve = async (source, importer) => (await this.resolve(source, importer))?.id;
      const amend = server && ((records?: MagicString) => server.transform(code, id, records, resolveId));
      return transformModule(code, id, exclude, resolve, amend);
    },
  };
}

/** Vite passes a plugin on neither to the bundles of workers nor to pre-bundled dependencies, so this one does. */
export function vitePlugin(exclude: RegExp | undefined, isolate: boolean, hot: boolean): Plugin {
  const plugin: Plugin & { configureVitest(context: { project: TestProject }): void } = {
    ...transformer(exclude, hot),
    config(config) {
      const optimizeDeps = this?.meta?.rolldownVersion
        ? { rolldownOptions: { plugins: [rollupPlugin(exclude)] } }
        : { esbuildOptions: { plugins: [esbuildPlugin(exclude)] } };
      const worker = { plugins: () => [transformer(exclude)] };
      return { optimizeDeps, worker, ...(isolate && isolation(config)) } as UserConfig;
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

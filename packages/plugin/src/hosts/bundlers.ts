import { dirname } from 'node:path';
import type MagicString from 'magic-string';
import { createRollupPlugin, createWebpackPlugin } from 'unplugin';
import { isWanted, pathOf } from '../files.js';
import type { Resolve } from '../namespaces.js';
import { transformForBundler } from '../transform.js';

/** The part of Rollup's plugin context that is used here. Rolldown and Vite have it too. */
interface RollupContext {
  resolve(source: string, importer: string): Promise<{ id: string; external?: unknown } | null>;
}

interface Transformed {
  readonly code: string;
  readonly map: string;
}

/** Components of Vue, Svelte and Astro have become JavaScript by the time that this plugin sees them. */
const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte|astro)(\?|$)/;

export async function transformModule(
  code: string,
  id: string,
  exclude: RegExp | undefined,
  resolve: Resolve,
  amend?: (records: MagicString | undefined) => Promise<MagicString | undefined>,
): Promise<Transformed | undefined> {
  if (!SCRIPT.test(id) || !isWanted(id, exclude)) return undefined;
  const records = await transformForBundler(code, pathOf(id), resolve);
  const edits = amend ? await amend(records) : records;
  const map = edits?.generateMap({ hires: 'boundary', source: id, includeContent: true });
  return edits && { code: edits.toString(), map: String(map) };
}

export function resolverOf(context: RollupContext): Resolve {
  return async (source, importer) => {
    const found = await context.resolve(source, importer);
    return found && !found.external ? pathOf(found.id) : undefined;
  };
}

export function rollupPlugin(exclude: RegExp | undefined): { name: string } {
  function handler(this: RollupContext, code: string, id: string): Promise<Transformed | undefined> {
    return transformModule(code, id, exclude, resolverOf(this));
  }
  // It comes after whichever plugin strips types, wherever it stands in the list.
  return createRollupPlugin(() => ({ name: 'silva-ecs', rollup: { transform: { order: 'post', handler } } }))();
}

export function webpackPlugin(exclude: RegExp | undefined): { apply(compiler: unknown): void } {
  return createWebpackPlugin(() => ({
    name: 'silva-ecs',
    enforce: 'post',
    transform: {
      filter: { id: SCRIPT },
      async handler(code, id) {
        const native = this.getNativeBuildContext?.();
        const loader = native?.framework === 'webpack' ? native.loaderContext : undefined;
        const find = loader?.getResolve({ dependencyType: 'esm' });
        const resolve: Resolve = async (source, importer) => (await find?.(dirname(importer), source)) || undefined;
        const result = await transformModule(code, id, exclude, resolve);
        return result && { code: result.code, map: JSON.parse(result.map) };
      },
    },
  }))();
}

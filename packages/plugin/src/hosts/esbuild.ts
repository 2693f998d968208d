import { readFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import type { Loader, Plugin, PluginBuild } from 'esbuild';
import { isWanted } from '../files.js';
import type { Resolve } from '../namespaces.js';
import { withInlineMap } from '../source-map.js';
import { transformForBundler } from '../transform.js';

const LOADERS: Record<string, Loader> = {
  '.js': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
  '.jsx': 'jsx',
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
};

/** One file as JavaScript. Unlike `transform`, `build` finds the file's tsconfig.json and what that extends. */
async function toJavaScript({ esbuild, initialOptions }: PluginBuild, path: string): Promise<string | undefined> {
  const settings = Object.entries(initialOptions).filter(([name]) => /^(jsx|tsconfig|loader|absWorkingDir)/.test(name));
  try {
    const { outputFiles } = await esbuild.build({
      ...Object.fromEntries(settings),
      entryPoints: [path],
      outfile: `${path}.js`,
      write: false,
      platform: 'neutral',
      supported: { decorators: false },
      legalComments: 'inline',
      sourcemap: initialOptions.sourcemap ? 'inline' : false,
      logLevel: 'silent',
    });
    return outputFiles[0].text;
  } catch {
    // The build itself then loads the file, and reports the error.
    return undefined;
  }
}

/** esbuild gives a plugin no turn after its own loaders, so this one loads each file itself. */
export function esbuildPlugin(exclude: RegExp | undefined): Plugin {
  const setup = (build: PluginBuild): void => {
    const resolve: Resolve = async (source, importer) => {
      const found = await build.resolve(source, { importer, resolveDir: dirname(importer), kind: 'import-statement' });
      return found.namespace === 'file' && !found.external ? found.path : undefined;
    };
    build.onLoad({ filter: /./, namespace: 'file' }, async ({ path, with: attributes }) => {
      const loaders = { ...LOADERS, ...build.initialOptions.loader };
      const loader = loaders[/\.[^./\\]+\.[^./\\]+$/.exec(path)?.[0] ?? ''] ?? loaders[extname(path)];
      if (!/^[jt]sx?$/.test(loader) || attributes?.type || !isWanted(path, exclude)) return undefined;
      const code = loader === 'js' ? await readFile(path, 'utf8') : await toJavaScript(build, path);
      const edits = code && (await transformForBundler(code, path, resolve));
      if (!edits) return undefined;
      const contents = build.initialOptions.sourcemap ? withInlineMap(edits, path) : edits.toString();
      // Only in TypeScript does esbuild let a module re-export a name that turns out to be a type.
      return { contents, loader: loader.startsWith('ts') ? 'ts' : 'js' };
    });
  };
  return { name: 'silva-ecs', setup };
}

import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** kB of a browser bundle of `source`, as an application's bundler would make it from the built package. */
async function sizesOf(source) {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  });
  const [{ contents }] = outputFiles;
  return { minified: contents.length / 1e3, gzipped: gzipSync(contents, { level: 9 }).length / 1e3 };
}

export async function bundleSizes() {
  const core = await sizesOf("export * from 'silva-ecs';");
  const figures = {
    'core, kB minified': core.minified,
    'core, kB minified and gzipped': { value: core.gzipped, atMost: 40 },
  };
  for (const entry of ['parallel', 'simd']) {
    const both = await sizesOf(`export * from 'silva-ecs'; export * from 'silva-ecs/${entry}';`);
    figures[`${entry} and its dependency, kB more, minified and gzipped`] = both.gzipped - core.gzipped;
  }
  return figures;
}

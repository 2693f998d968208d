import { basename } from 'node:path';
import { build } from 'esbuild';
import { asciiAcorn } from './acorn.js';
import { manifest, root, sourceOf } from './entries.js';

const common = {
  absWorkingDir: root,
  bundle: true,
  minifySyntax: true,
  format: 'esm',
  target: 'es2022',
  outdir: 'dist',
  logLevel: 'warning',
};

/** The constants that the source needs from whoever bundles it: the text of the worker that runs kernels. */
export async function sourceConstants() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ['packages/parallel/src/kernel-worker.ts'],
    format: 'iife',
    globalName: 'silvaWorker',
    minify: true,
    write: false,
    logOverride: { 'empty-import-meta': 'silent' },
  });
  return { SILVA_KERNEL_WORKER: JSON.stringify(outputFiles[0].text) };
}

/** Builds the JavaScript of the package into `dist`. Entries share chunks, so core exists once. */
export async function bundle() {
  const targets = Object.values(manifest.exports).flatMap((target) => [target.node, target.default]);
  const files = [...targets, ...Object.values(manifest.bin ?? {})].filter(Boolean);
  const isPlugin = (file) => basename(file).startsWith('plugin');
  const entriesOf = (group) => Object.fromEntries(group.map((file) => [basename(file, '.js'), sourceOf(file)]));
  const define = await sourceConstants();
  const external = ['node:*', ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })];
  const split = { ...common, define, splitting: true, platform: 'neutral', external };
  await build({
    ...split,
    external: external.filter((name) => name !== 'acorn'),
    plugins: [asciiAcorn],
    entryPoints: {
      ...entriesOf(files.filter((file) => !isPlugin(file))),
      'worker-node': 'packages/parallel/src/worker-node.ts',
    },
  });
  // The plugin runs at build time, and shares no chunk with what a program loads.
  await build({
    ...split,
    entryPoints: entriesOf([...files.filter(isPlugin), 'dist/plugin-hooks.js']),
    packages: 'external',
    chunkNames: 'plugin-[hash]',
  });
  // Vite's dev server sends this file to the page as it is.
  await build({ ...common, entryPoints: entriesOf(['dist/plugin-page.js']) });
  // Import maps do not reach a Web Worker, so its file must import nothing.
  await build({ ...common, define, entryPoints: ['packages/parallel/src/worker-web.ts'] });
}

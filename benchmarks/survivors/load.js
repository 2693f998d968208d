import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import silva from 'silva-ecs/plugin';
import { root } from '../../scripts/entries.js';

const ENTRY = ['autopilot', 'components', 'settings', 'world'].map((name) => `export * from './${name}.js';`).join('');

/** Bundles the game's simulation with three.js, and imports it. Each call gives a copy with variables of its own. */
export async function loadGame({ plugin }) {
  // Inside the package, so that the bundle finds `silva-ecs` by its name.
  mkdirSync(`${root}.cache`, { recursive: true });
  const folder = mkdtempSync(`${root}.cache/survivors-`);
  const outfile = join(folder, 'game.js');
  try {
    await build({
      stdin: { contents: ENTRY, resolveDir: `${root}examples/survivors/src/game` },
      plugins: plugin ? [silva.esbuild()] : [],
      external: ['silva-ecs'],
      outfile,
      bundle: true,
      format: 'esm',
      target: 'es2022',
      logLevel: 'warning',
    });
    return await import(pathToFileURL(outfile).href);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

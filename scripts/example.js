import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { build } from 'esbuild';
import silva from 'silva-ecs/plugin';
import { root } from './entries.js';

const [name, ...args] = process.argv.slice(2);
const examples = readdirSync(`${root}examples`).filter((each) => existsSync(`${root}examples/${each}/main.ts`));
if (!examples.includes(name)) {
  console.error(`Usage: npm run example NAME, where NAME is one of: ${examples.join(', ')}`);
  process.exit(2);
}

// File by file and not as a bundle, so that the examples load the built package as a user's program would.
const outdir = `${root}.cache/examples/${name}`;
await build({
  entryPoints: [`${root}examples/${name}/*.ts`],
  outdir,
  plugins: [silva.esbuild()],
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
});
process.exitCode = spawnSync(process.execPath, [`${outdir}/main.js`, ...args], { stdio: 'inherit' }).status ?? 1;

import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as esbuild } from 'esbuild';
import { minify } from 'terser';
import { build } from 'vite';
import { describe, expect, it } from 'vitest';
import { run, temporaryFolder } from '../../../test/support/package.js';
import { bundleProgram, FIXTURES } from './support/bundle.js';

const PROGRAM = readFileSync(join(FIXTURES, 'print-report.js'), 'utf8');
const withEsbuild = (options) => () => bundleProgram(PROGRAM, { minify: true, ...options });

async function withTerser(): Promise<string> {
  // Only the game goes through it, since the library and acorn would take many seconds.
  const game = await bundleProgram(PROGRAM, { packages: 'external' });
  return bundleProgram((await minify(game, { module: true, compress: { passes: 2 } })).code);
}

async function withVite(): Promise<string> {
  const input = join(FIXTURES, 'print-report.js');
  const options = { write: false, modulePreload: false, rollupOptions: { input } };
  const { output } = await build({ root: FIXTURES, configFile: false, logLevel: 'error', build: options });
  return output[0].code;
}

describe('systems still compile, and stay right,', () => {
  it.each([
    ['esbuild', withEsbuild({})],
    ['esbuild with keepNames', withEsbuild({ keepNames: true })],
    [
      'esbuild has lowered ?. and ??',
      withEsbuild({ supported: { 'optional-chain': false, 'nullish-coalescing': false } }),
    ],
    ['terser', withTerser],
    ["Vite's build", withVite],
  ])('after %s', async (_, make) => {
    const code = await make();
    expect(code).not.toContain('mind.timer');
    const file = join(temporaryFolder(), 'program.mjs');
    writeFileSync(file, code);
    const { reasons, ...result } = JSON.parse((await run(process.execPath, [file])).stdout);
    expect(result, reasons).toEqual({ backends: ['simd'], agrees: true });
  });
});

describe('a bundle', () => {
  // A message of acorn's, and one of the compiler's.
  const traces = (code: string): boolean[] =>
    ['Unexpected token', 'the compiler failed on this function'].map((text) => code.includes(text));
  const exporting = (...entries: string[]): string =>
    entries.map((name) => `export * from 'silva-ecs${name}';`).join('');

  it('carries the compiler and acorn only if it imports the entry', async () => {
    expect(traces(await bundleProgram(exporting('')))).toEqual([false, false]);
    expect(traces(await bundleProgram(exporting('', '/simd')))).toEqual([true, true]);
  });

  it('keeps acorn in a chunk of its own, which a pool loads only when it has a system to examine', async () => {
    const outdir = temporaryFolder();
    const entryPoints = ['start-pool.js', 'serve-pool.js'].map((name) => join(FIXTURES, name));
    const options = { bundle: true, splitting: true, format: 'esm', platform: 'node', logLevel: 'error' } as const;
    await esbuild({ ...options, entryPoints, outdir });
    writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }');
    const files = readdirSync(outdir).map((name) => join(outdir, name));
    const [parser, ...others] = files.filter((file) => traces(readFileSync(file, 'utf8')).includes(true));
    expect([traces(readFileSync(parser, 'utf8')), others]).toEqual([[true, false], []]);

    appendFileSync(parser, 'console.log("parser");');
    const start = async (name) => (await run(process.execPath, [join(outdir, 'start-pool.js'), name])).stdout;
    expect(await start('Pinned')).toBe('workers: 1\n');
    expect(await start('Portable')).toBe('parser\nworkers: 1\n');
  });
});

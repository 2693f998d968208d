import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
    ['Unexpected token', 'is nested too deeply'].map((text) => code.includes(text));
  const exporting = (...entries: string[]): string =>
    entries.map((name) => `export * from 'silva-ecs${name}';`).join('');

  it('carries the compiler and acorn only if it imports the entry', async () => {
    expect(traces(await bundleProgram(exporting('', '/parallel')))).toEqual([false, false]);
    expect(traces(await bundleProgram(exporting('', '/simd')))).toEqual([true, true]);
  });
});

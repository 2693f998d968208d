import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import webpack from 'webpack';
import { root } from '../../../../scripts/entries.js';
import { describeInChromium, launchChromium, serveFolder, withPage } from '../../../../test/browser/support.ts';
import { installPackage, run } from '../../../../test/support/package.ts';

const COMPILED = { backends: new Array(8).fill('simd'), isEqual: true };

let cwd = '';
let silva: typeof import('../../src/index.ts').default;

const write = (name, text) => writeFileSync(join(cwd, name), text);
const printed = async (...args) => JSON.parse((await run(process.execPath, args, { cwd })).stdout);

beforeAll(async () => {
  cwd = await installPackage(undefined, 'rollup@4', '@rollup/plugin-node-resolve@16');
  cpSync(fileURLToPath(new URL('../game', import.meta.url)), cwd, { recursive: true });
  for (const name of ['three', 'gl-matrix', 'vitest', 'esbuild'])
    symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  silva = (await import(pathToFileURL(join(cwd, 'node_modules/silva-ecs/dist/plugin.js')).href)).default;
});

describe('a game compiles, with the same result,', () => {
  it.each([false, true])('under esbuild, minified: %s', async (minify) => {
    const options = { absWorkingDir: cwd, entryPoints: ['print.ts'], outfile: 'out/esbuild.js', minify };
    const { metafile } = await esbuild.build({
      ...options,
      bundle: true,
      format: 'esm',
      metafile: true,
      plugins: [silva.esbuild()],
    });
    expect(await printed('out/esbuild.js')).toEqual(COMPILED);
    expect(Object.keys(metafile.inputs).filter((path) => /plugin\b[^/]*$|unplugin|magic-string/.test(path))).toEqual(
      [],
    );
  });

  it('under Rollup', async () => {
    write(
      'rollup.config.js',
      `import resolve from '@rollup/plugin-node-resolve';
      import { transform } from 'esbuild';
      import silva from 'silva-ecs/plugin';
      const strip = { name: 'strip', transform: (code, id) => (id.endsWith('.ts') ? transform(code, { loader: 'ts', sourcemap: true }) : null) };
      const plugins = [silva.rollup(), resolve({ extensions: ['.js', '.ts'] }), strip];
      export default { input: 'print.ts', output: { file: 'out/rollup.js' }, plugins };`,
    );
    await run(process.execPath, ['node_modules/rollup/dist/bin/rollup', '-c'], { cwd });
    expect(await printed('out/rollup.js')).toEqual(COMPILED);
  });

  it.each(['development', 'production'])('under webpack, in %s', async (mode) => {
    write('strip.cjs', "module.exports = (code) => require('esbuild').transformSync(code, { loader: 'ts' }).code;");
    const stats = await new Promise((resolve, reject) => {
      const options = {
        mode,
        context: cwd,
        entry: './print.ts',
        output: { path: join(cwd, 'out'), filename: 'webpack.cjs' },
        resolve: { extensionAlias: { '.js': ['.js', '.ts'] } },
        module: { rules: [{ test: /\.ts$/, loader: './strip.cjs' }] },
        performance: false,
        plugins: [silva.webpack()],
      };
      webpack(options, (error, result) => (error ? reject(error) : resolve(result)));
    });
    expect(stats.toString('errors-warnings')).toMatch(/^(webpack compiled successfully)?$/);
    expect(await printed('out/webpack.cjs')).toEqual(COMPILED);
  });

  it('under Vitest', async () => {
    write('vitest.config.js', "import silva from 'silva-ecs/plugin'; export default { plugins: [silva.vite()] };");
    write(
      'game.test.ts',
      `import { writeFileSync } from 'node:fs'; import { it } from 'vitest'; import { play } from './play.js';
      it('plays', () => writeFileSync('report.json', JSON.stringify(play())));`,
    );
    await run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], { cwd });
    expect(JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8'))).toEqual(COMPILED);
  });

  describe('in plain Node', () => {
    beforeAll(async () => {
      const entryPoints = readdirSync(cwd).filter((name) => name.endsWith('.ts'));
      await esbuild.build({ absWorkingDir: cwd, entryPoints, outdir: 'plain' });
      write('plain/thread.js', "new (await import('node:worker_threads')).Worker('./plain/print.js');");
    });

    it.each(['print.js', 'thread.js'])('from %s', async (name) => {
      expect(await printed('--import', 'silva-ecs/register', `plain/${name}`)).toEqual(COMPILED);
    });

    it('split over a pool of workers', async () => {
      const expected = { ...COMPILED, placements: new Array(8).fill('split') };
      expect(await printed('--import', 'silva-ecs/register', 'plain/pool.js', 'simd')).toEqual(expected);
    });

    it('and with a pool and no compiler, the result is the same too', async () => {
      expect((await printed('--import', 'silva-ecs/register', 'plain/pool.js')).isEqual).toBe(true);
    });

    it('but not without the hooks', async () => {
      const { backends, isEqual } = await printed('plain/print.js');
      expect([backends.includes('simd'), isEqual]).toEqual([false, true]);
    });
  });
});

describeInChromium('a game compiles in a page and in its worker, with the same result,', () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  const config = () => ({ root: cwd, configFile: false, logLevel: 'error', plugins: [silva.vite()] });
  const reports = (url) => withPage(browser, url, (page) => page.evaluate('reports'));

  it("from Vite's dev server", async () => {
    const server = await vite.createServer({ ...config(), server: { host: '127.0.0.1', port: 0 } });
    onTestFinished(() => server.close());
    await server.listen();
    expect(await reports(server.resolvedUrls.local[0])).toEqual([COMPILED, COMPILED]);
    expect(readdirSync(join(cwd, 'node_modules/.vite/deps'))).toContain('three.js');
  });

  it("from Vite's minified build", async () => {
    await vite.build(config());
    const site = await serveFolder(join(cwd, 'dist'));
    onTestFinished(() => site.close());
    expect(await reports(site.url)).toEqual([COMPILED, COMPILED]);
  });
});

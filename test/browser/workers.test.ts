import { copyFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as esbuild from 'esbuild';
import type { Browser } from 'playwright-core';
import * as vite from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { installPackage } from '../support/package.ts';
import { KERNELS_ON_WORKERS } from './fixtures/kernels.js';
import { simulate } from './fixtures/simulation.js';
import { describeInChromium, ISOLATED, launchChromium, serveFolder, withPage } from './support.ts';

const fixtures = fileURLToPath(new URL('./fixtures', import.meta.url));

describeInChromium('the packed package in Chromium', () => {
  let browser: Browser;
  let project: string;
  /** What a page with workers and SIMD reports. The result is Node's, from one thread. */
  let atFullSpeed: object;

  beforeAll(async () => {
    [project, browser] = await Promise.all([installPackage(), launchChromium()]);
    cpSync(fixtures, project, { recursive: true });
    const { result } = await simulate({ module: 'unused', workers: 0 });
    expect(result).toMatchObject({ lastText: 'é😀11' });
    atFullSpeed = { result, size: 2, reason: undefined, backend: 'simd', workersRan: true };
  });
  afterAll(() => browser?.close());

  async function serve(folder, headers) {
    const site = await serveFolder(join(project, folder), headers);
    onTestFinished(() => site.close());
    return site.url;
  }

  const evaluate = (url, expression) => withPage(browser, url, (page) => page.evaluate(expression));

  describe('with no bundler', () => {
    const pageUrl = async (headers) => `${await serve('.', headers)}plain/unbundled.html`;

    beforeAll(() => {
      // An import map does not reach a worker, so the module of systems names the library by its path.
      const source = readFileSync(join(fixtures, 'systems.js'), 'utf8');
      cpSync(fixtures, join(project, 'plain'), { recursive: true });
      writeFileSync(
        join(project, 'plain/systems.js'),
        source.replace("'silva-ecs'", "'/node_modules/silva-ecs/dist/core.js'"),
      );
    });

    it('runs workers and SIMD on an isolated page, string fields included', async () => {
      expect(await evaluate(await pageUrl(ISOLATED), 'run()')).toEqual(atFullSpeed);
    });

    it("runs the library's own workers", async () => {
      expect(await evaluate(await pageUrl(ISOLATED), 'runKernels()')).toEqual(KERNELS_ON_WORKERS);
    });

    it('gives the same result with no isolation, and warns once of the missing headers', async () => {
      const reason = expect.stringMatching(/Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/);
      await withPage(browser, await pageUrl({}), async (page, warnings) => {
        expect(await page.evaluate('run().then(run)')).toEqual({ ...atFullSpeed, size: 0, reason, workersRan: false });
        expect(warnings).toEqual([reason]);
      });
    });

    it.each(['module', 'worker file'])('fails to start when the %s is missing', async (what) => {
      expect(await evaluate(await pageUrl(ISOLATED), `startWithout('${what}')`)).toBe('WORKER_START_FAILED');
    });

    it.each([
      ['throw', 'update', 'SYSTEM_FAILED', 'RangeError'],
      ['throw', 'updateAsync', 'SYSTEM_FAILED', 'RangeError'],
      ['spin', 'update', 'WORKER_LOST', undefined],
      ['spin', 'updateAsync', 'WORKER_LOST', undefined],
    ])('recovers from a %s in a worker under %s', async (kind, method, code, cause) => {
      expect(await evaluate(await pageUrl(ISOLATED), `fail('${kind}', '${method}')`)).toEqual({
        code,
        cause,
        quiet: true,
        after: '1',
      });
    });
  });

  describe('bundled by esbuild', () => {
    beforeAll(async () => {
      const options = {
        entryPoints: ['main.js', 'worker.js'],
        bundle: true,
        minify: true,
        format: 'esm',
        outdir: 'esbuild',
      };
      expect((await esbuild.build({ absWorkingDir: project, ...options })).warnings).toEqual([]);
      copyFileSync(join(project, 'index.html'), join(project, 'esbuild/index.html'));
    });

    it.each([
      ['no content security policy', undefined, 'simd'],
      ['a policy that forbids all evaluation', "default-src 'self'", 'js'],
      ['a policy that allows only WebAssembly', "default-src 'self' 'wasm-unsafe-eval'", 'simd'],
    ])('gives the same result under %s', async (_, policy, backend) => {
      const url = await serve('esbuild', { ...ISOLATED, ...(policy && { 'Content-Security-Policy': policy }) });
      // Chromium exempts code from the policy while its debugger is the caller, so the run starts in a task of its own.
      expect(await evaluate(url, 'new Promise((resolve) => setTimeout(resolve)).then(run)')).toEqual({
        ...atFullSpeed,
        backend,
      });
    });
  });

  describe('in a Vite app', () => {
    const config = () => ({ root: project, configFile: false, logLevel: 'warn' });

    it('gives the same result from the dev server', async () => {
      const server = await vite.createServer({
        ...config(),
        optimizeDeps: { entries: ['index.html'] },
        server: { host: '127.0.0.1', port: 0, headers: ISOLATED, watch: null },
      });
      onTestFinished(() => server.close());
      await server.listen();
      expect(await evaluate(server.resolvedUrls.local[0], 'run()')).toEqual(atFullSpeed);
    });

    it('gives the same result from a minified build', async () => {
      await vite.build({ ...config(), build: { outDir: 'vite', minify: true } });
      expect(await evaluate(await serve('vite', ISOLATED), 'run()')).toEqual(atFullSpeed);
    });
  });
});

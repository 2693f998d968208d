import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import type { Browser } from 'playwright-core';
import silva from 'silva-ecs/plugin';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import webpack from 'webpack';
import { root } from '../../scripts/entries.js';
import { temporaryFolder } from '../support/package.ts';
import { describeWith, findProgram } from '../support/programs.ts';
import { type Firefox, launchFirefox } from './firefox.ts';
import { KERNELS_ON_WORKERS } from './fixtures/kernels.js';
import { simulate } from './fixtures/simulation.js';
import { describeInChromium, ISOLATED, launchChromium, serveFolder, withPage } from './support.ts';

const WASM = "'self' 'wasm-unsafe-eval'";
const project = temporaryFolder();

/** A page with one classic script, which declares no charset. */
function writePage(folder, script) {
  writeFileSync(join(project, folder, 'index.html'), `<!doctype html><script src="${script}"></script>`);
}

async function serve(folder, policy?, isolation = ISOLATED) {
  const headers = { ...isolation, ...(policy && { 'Content-Security-Policy': policy }) };
  const site = await serveFolder(join(project, folder), headers);
  onTestFinished(() => site.close());
  return site.url;
}

/** A browser may exempt code from the policy while its debugger is the caller, so the run starts in a task of its own. */
const later = (name) => `new Promise((resolve) => setTimeout(resolve)).then(${name})`;

beforeAll(async () => {
  cpSync(fileURLToPath(new URL('./fixtures', import.meta.url)), project, { recursive: true });
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(root, join(project, 'node_modules/silva-ecs'), 'junction');
  const options = { absWorkingDir: project, bundle: true, minify: true, logLevel: 'error' };
  await esbuild.build({ ...options, entryPoints: ['kernels-page.js'], outfile: 'single/page.js' });
  expect(readdirSync(join(project, 'single'))).toEqual(['page.js']);
  writePage('single', 'page.js');
  await esbuild.build({ ...options, entryPoints: ['main.js', 'worker.js'], format: 'esm', outdir: 'served' });
  cpSync(join(project, 'index.html'), join(project, 'served/index.html'));
});

function testOwnWorkers(evaluate: (url: string, expression: string) => Promise<unknown>) {
  it.each([undefined, `default-src ${WASM}; worker-src blob:`])(
    "runs the library's own workers from one file, under the policy %s",
    async (policy) => {
      expect(await evaluate(await serve('single', policy), later('runKernels'))).toEqual(KERNELS_ON_WORKERS);
    },
  );

  it.each([
    ['worker-src', `script-src ${WASM} blob:; worker-src 'self'`],
    ['child-src', `script-src ${WASM} blob:; child-src 'self'`],
    ['script-src', `default-src blob:; script-src ${WASM}`],
    ['default-src', `default-src ${WASM}`],
    ['require-trusted-types-for', "require-trusted-types-for 'script'"],
  ])('names %s when it forbids them, and runs on one thread', async (directive, policy) => {
    const reason = expect.stringContaining(`own worker by ${directive}. `);
    const expected = { ...KERNELS_ON_WORKERS, size: 0, reason, workersRan: false };
    expect(await evaluate(await serve('single', policy), later('runKernels'))).toEqual(expected);
  });
}

describeInChromium('a bundle in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
  const evaluate = (url, expression) => withPage(browser, url, (page) => page.evaluate(expression));

  testOwnWorkers(evaluate);

  it.each([
    ['without', () => ({})],
    // Minifying takes seconds, and the plugin leaves the library's text as it is.
    ['with', () => ({ plugins: [silva.webpack()], optimization: { minimize: false } })],
  ])('is built by webpack with no warning, and needs no charset, %s the plugin', async (folder, settings) => {
    const stats = await promisify(webpack)({
      mode: 'production',
      context: project,
      entry: './kernels-page.js',
      output: { path: join(project, folder), filename: 'page.js' },
      // The hint about a bundle's size is a budget for the whole program to set.
      performance: false,
      ...settings(),
    });
    expect(stats.toJson({ all: false, errors: true, warnings: true })).toMatchObject({ errors: [], warnings: [] });
    writePage(folder, 'page.js');
    const url = await serve(folder);
    const [charset, result] = await evaluate(url, 'Promise.all([document.characterSet, runKernels()])');
    expect(charset).not.toBe('UTF-8');
    expect(result).toEqual(KERNELS_ON_WORKERS);
  });
});

describeWith(findProgram('FIREFOX_PATH', 'firefox-esr', 'firefox'), 'a bundle in Firefox', (path) => {
  let browser: Firefox;
  let result: object;
  beforeAll(async () => {
    [browser, { result }] = await Promise.all([launchFirefox(path), simulate({ workers: 0 })]);
  });
  afterAll(() => browser?.close());

  testOwnWorkers((url, expression) => browser.evaluate(url, expression));

  const shared = { size: 2, backend: 'simd', workersRan: true };
  const alone = { size: 0, reason: expect.stringContaining('not cross-origin isolated'), workersRan: false };
  it.each([
    ['an isolated page', undefined, ISOLATED, shared],
    ['a page with no isolation', undefined, {}, { ...shared, ...alone }],
    ['a page that forbids all evaluation', "default-src 'self'", ISOLATED, { ...shared, backend: 'js' }],
  ])("gives Node's result with JavaScript systems on %s", async (_, policy, isolation, expected) => {
    const url = await serve('served', policy, isolation);
    expect(await browser.evaluate(url, later('run'))).toEqual({ result, ...expected });
  });
});

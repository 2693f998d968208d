import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { describeInChromium, launchChromium, serveFolder, withPage } from '../../../test/browser/support.js';
import { run, temporaryFolder } from '../../../test/support/package.js';
import { bundleProgram, FIXTURES } from './support/bundle.js';

const COMPILED = { backends: ['simd'], agrees: true };
const because = (words: string) => ({ backends: ['js'], agrees: true, reasons: expect.stringContaining(words) });

describe('in Node', () => {
  const reportWith = async (flags: string[], env = {}) => {
    const args = [...flags, join(FIXTURES, 'print-report.js')];
    return JSON.parse((await run(process.execPath, args, { env: { ...process.env, ...env } })).stdout);
  };
  const preloading = (script: string): string[] => ['--import', `data:text/javascript,${encodeURIComponent(script)}`];

  it('runs JavaScript without WebAssembly', async () => {
    expect(await reportWith(preloading('delete globalThis.WebAssembly'))).toEqual(because('no WebAssembly memory'));
  });

  it.each([
    ['too large', 'bytes.length > 8', 'buffer size is larger than 4KB', 'could not compile its module'],
    ['short of memory', 'bytes.length > 8', 'out of memory', 'could not compile its module'],
    ['not for this host', 'true', 'Wasm code generation disallowed by embedder', 'compiles no WebAssembly at run time'],
  ])('blames no policy for a module that is %s', async (_, condition, message, words) => {
    const refusing = `WebAssembly.Module = new Proxy(WebAssembly.Module, { construct(Module, [bytes]) {
      if (${condition}) throw new RangeError('${message}');
      return new Module(bytes);
    } })`;
    const result = await reportWith(preloading(refusing));
    expect(result).toEqual(because(words));
    expect(result.reasons).toContain(message);
    expect(result.reasons).not.toMatch(/policy/i);
  });

  // V8 has no SIMD on a processor without SSE4.1.
  it.runIf(process.arch === 'x64')('runs JavaScript without SIMD', async () => {
    expect(await reportWith(['--no-enable-sse4-1'])).toEqual(because('no WebAssembly SIMD'));
  });

  it('compiles where JavaScript may not be generated', async () => {
    expect(await reportWith(['--disallow-code-generation-from-strings'])).toMatchObject(COMPILED);
  });

  it("compiles under V8's own coverage, which leaves the text alone", async () => {
    expect(await reportWith([], { NODE_V8_COVERAGE: temporaryFolder() })).toMatchObject(COMPILED);
  });

  it.each([
    ['switched off', 'Error.stackTraceLimit = 0'],
    ['one frame long', 'Error.stackTraceLimit = 1'],
    ['unlimited', 'Error.stackTraceLimit = Infinity'],
    ['formatted by the program', 'Error.prepareStackTrace = (error) => error.message'],
  ])('compiles with stack traces %s', async (_, script) => {
    expect(await reportWith(preloading(script))).toMatchObject(COMPILED);
  });

  it('leaves the systems that use Math to JavaScript if the global cannot be redefined', async () => {
    const result = await reportWith(preloading("Object.defineProperty(globalThis, 'Math', { configurable: false })"));
    expect(result).toEqual({ ...because('captures `Math`'), backends: ['js', 'simd'] });
  });
});

describeInChromium('in Chromium', () => {
  const folder = temporaryFolder();
  let browser: Browser;

  beforeAll(async () => {
    const program = "import { report } from './play.js'; globalThis.result = report();";
    writeFileSync(join(folder, 'main.js'), await bundleProgram(program, { minify: true }));
    writeFileSync(join(folder, 'index.html'), '<script type="module" src="main.js"></script>');
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function reportUnder(policy?: string) {
    const site = await serveFolder(folder, policy ? { 'Content-Security-Policy': policy } : {});
    try {
      return await withPage(browser, site.url, (page) => page.evaluate('globalThis.result'));
    } finally {
      await site.close();
    }
  }

  it('compiles on a page that is not isolated', async () => {
    expect(await reportUnder()).toMatchObject(COMPILED);
  });

  it('compiles under a policy that allows only WebAssembly', async () => {
    expect(await reportUnder("script-src 'self' 'wasm-unsafe-eval'")).toMatchObject(COMPILED);
  });

  it('runs JavaScript under a policy that forbids it, and says what to allow', async () => {
    expect(await reportUnder("script-src 'self'")).toEqual(because("must allow 'wasm-unsafe-eval'"));
  });
});

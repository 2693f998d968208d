import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { TimedOut } from './isolate.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

// Isolation gives the page shared memory and a fine clock.
const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const STRICT = { 'Content-Security-Policy': "script-src 'self' 'wasm-unsafe-eval'" };
const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="page.js"></script>';

function launch() {
  const { CHROMIUM_PATH, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
  );
  const executablePath = (CHROMIUM_PATH ? [CHROMIUM_PATH] : onPath).find(existsSync);
  if (!executablePath) throw new Error('Chromium was not found. Put chromium on PATH, or set CHROMIUM_PATH.');
  // Playwright's own handlers would close this browser and let the run go on to the next.
  const signals = { handleSIGTERM: false, handleSIGHUP: false };
  return chromium.launch({ executablePath, args: ['--js-flags=--expose-gc'], ...signals });
}

/** A suite's files for the browser, by name. Splitting keeps each library in a chunk that only its own page loads. */
async function bundle(suite) {
  const forWorkers = readdirSync(pathOf(`../${suite}`)).filter((name) => name.endsWith('systems.js'));
  const { outputFiles } = await build({
    entryPoints: [
      pathOf('page.js'),
      pathOf('../../dist/worker-web.js'),
      ...['suite.js', ...forWorkers].map((name) => pathOf(`../${suite}/${name}`)),
    ],
    entryNames: '[name]',
    outdir: 'served',
    bundle: true,
    splitting: true,
    format: 'esm',
    write: false,
    define: { 'process.env.NODE_ENV': '"production"' },
    external: ['node:*', 'bun:*', '@mitata/counters'],
    logLevel: 'error',
  });
  return new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
}

async function serve(files, headers) {
  const server = createServer(({ url }, response) => {
    const name = url.slice(1).split('?')[0];
    if (name !== '' && !files.has(name)) return response.writeHead(404).end();
    response.writeHead(200, { ...headers, 'Content-Type': name ? 'text/javascript' : 'text/html' });
    response.end(files.get(name) ?? PAGE);
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  return server;
}

export async function chromiumVersion() {
  const browser = await launch();
  const version = browser.version();
  await browser.close();
  return `Chromium ${version}`;
}

const bundles = new Map();

/** As `isolate`, in a new headless browser, on a page that is served from a loopback port. */
export async function isolateInChromium([suite, name, contender], { check, noCodeGeneration, seconds }) {
  if (!bundles.has(suite)) bundles.set(suite, bundle(suite));
  const server = await serve(await bundles.get(suite), { ...ISOLATED, ...(noCodeGeneration && STRICT) });
  let browser;
  let timer;
  try {
    browser = await launch();
    const page = await browser.newPage();
    const query = new URLSearchParams({ name, contender, mode: check ? 'check' : 'time' });
    return await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new TimedOut(seconds)), seconds * 1000);
      page.on(
        'console',
        (message) => message.text().startsWith('result ') && resolve(JSON.parse(message.text().slice(7))),
      );
      page.on('pageerror', reject);
      page.on('crash', () => reject(new Error('the page crashed')));
      page.goto(`http://127.0.0.1:${server.address().port}/?${query}`, { waitUntil: 'commit' }).catch(reject);
    });
  } finally {
    clearTimeout(timer);
    await browser?.close();
    server.close().closeAllConnections();
  }
}

import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, extname } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import silva from 'silva-ecs/plugin';
import { createServer as createVite } from 'vite';
import { sourceConstants } from './bundle.js';
import { root, sourceAliases } from './entries.js';

const DEMOS = ['survivors', 'boids', 'asteroids'];
const USAGE = `Usage: npm run demo -- [${DEMOS.join(' | ')}] [--port N] [--no-isolation]`;
const DEFAULT_PORT = 8137;
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };
/** Browsers share memory between threads only on a page that has these. */
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

function quit(message, code) {
  console.error(message);
  process.exit(code);
}

function readOptions() {
  const options = { port: { type: 'string' }, 'no-isolation': { type: 'boolean' }, help: { type: 'boolean' } };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const [demo = DEMOS[0], ...extra] = positionals;
    const { port = '0' } = values;
    const isPort = /^\d+$/.test(port) && Number(port) < 65536;
    if (isPort && DEMOS.includes(demo) && extra.length === 0) return { ...values, demo };
  } catch {}
  return quit(USAGE, 2);
}

/** Everything that is served, by path. Nothing is read from disk for a request. */
async function buildSite(demo) {
  const folder = `${root}examples/${demo}`;
  const { outputFiles } = await build({
    entryPoints: ['app.ts', 'worker.ts', 'style.css'].map((name) => `${folder}/${name}`).filter(existsSync),
    alias: sourceAliases('browser'),
    define: await sourceConstants(),
    plugins: [silva.esbuild()],
    outdir: folder,
    write: false,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
  });
  const built = outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]);
  return new Map([...built, ['/index.html', readFileSync(`${folder}/index.html`)]]);
}

function serveSite(site, headers) {
  return (request, response) => {
    const path = request.url.split('?')[0].replace(/^\/$/, '/index.html');
    if (!site.has(path)) response.writeHead(404, headers).end('Not found');
    else
      response
        .writeHead(200, { ...headers, 'Content-Type': `${TYPES[extname(path)]}; charset=utf-8` })
        .end(site.get(path));
  };
}

/** Vite's dev server, inside ours, so that every demo finds its port in the same way. */
async function serveWithVite(demo, server, isolate) {
  const vite = await createVite({
    root: `${root}examples/${demo}`,
    cacheDir: `${root}.cache/vite`,
    configFile: false,
    plugins: [silva.vite({ exclude: /node_modules\/react/, isolate })],
    server: { middlewareMode: true, ws: { server } },
    logLevel: 'warn',
  });
  return vite.middlewares;
}

const options = readOptions();
if (options.help) {
  console.log(USAGE);
  process.exit();
}
const isolate = !options['no-isolation'];
const server = createServer();
server.on(
  'request',
  existsSync(`${root}examples/${options.demo}/vite.config.ts`)
    ? await serveWithVite(options.demo, server, isolate)
    : serveSite(await buildSite(options.demo), { 'Cache-Control': 'no-store', ...(isolate ? ISOLATION : {}) }),
);
server.on('listening', () =>
  console.log(`The ${options.demo} are at http://127.0.0.1:${server.address().port}/ (Ctrl+C stops).`),
);
server.on('error', (error) => {
  if (error.code === 'EADDRINUSE' && options.port === undefined) server.listen(0, '127.0.0.1');
  else quit(`The demo cannot listen (${error.message}). Choose another port with --port.`, 1);
});
server.listen(Number(options.port ?? DEFAULT_PORT), '127.0.0.1');

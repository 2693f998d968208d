import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Plugin } from 'esbuild';
import { SilvaError } from '../../../base/src/index.js';
import type { Registry, System } from '../../../core/src/index.js';
import { sourceOf } from '../../../core/src/internal.js';
import { systemsIn } from '../../../parallel/src/internal.js';

/** A scene, loaded. */
export interface Scene {
  /** The JavaScript module, for workers to import. */
  readonly url: URL;
  /** Fills a registry, and adds the exported systems that the scene's own function did not. */
  setUp(registry: Registry): Promise<void>;
}

function badScene(path: string, problem: string): SilvaError {
  return new SilvaError('INVALID_ARGUMENT', `The scene ${path} ${problem}`);
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

function loadEsbuild(path: string): typeof import('esbuild') {
  for (const from of [resolve(path), import.meta.url]) {
    try {
      return createRequire(from)('esbuild');
    } catch {}
  }
  throw badScene(path, 'is TypeScript, which needs esbuild. Run npm install --save-dev esbuild.');
}

const addressOf = (entry: string): string => pathToFileURL(createRequire(import.meta.url).resolve(entry)).href;

/** Bundles a TypeScript scene into a file that lasts as long as the process. */
async function compile(path: string): Promise<string> {
  const { build } = loadEsbuild(path);
  const folder = mkdtempSync(join(tmpdir(), 'silva-scene-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const outfile = join(folder, 'scene.mjs');
  // The bundle lies outside the project, so it needs the library's full address.
  const library: Plugin = {
    name: 'silva-ecs',
    setup: ({ onResolve }) =>
      onResolve({ filter: /^silva-ecs($|\/)/ }, (request) => ({ path: addressOf(request.path), external: true })),
  };
  // The plugin is built apart from the library, so it is loaded as a user would load it.
  const silva: { esbuild(): Plugin } = (await import(addressOf('silva-ecs/plugin'))).default;
  const url = JSON.stringify(pathToFileURL(path).href);
  try {
    await build({
      entryPoints: [resolve(path)],
      outfile,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      logLevel: 'silent',
      plugins: [library, silva.esbuild()],
      define: { 'import.meta.url': url },
      // Bundled CommonJS calls `require` for Node's own modules.
      banner: { js: `const require = (await import('node:module')).createRequire(${url});` },
    });
  } catch (error) {
    const first = (error as Partial<BuildFailure>).errors?.[0];
    const place = first?.location ? `${first.location.file}:${first.location.line}:${first.location.column + 1}: ` : '';
    throw badScene(path, `does not compile: ${place}${first?.text ?? messageOf(error)}`);
  }
  return outfile;
}

/** A module lists its exports by the alphabet. The order that the author means is that of an exported list, or of the text. */
function inWrittenOrder(exported: object, text: string): System[] {
  const listed = Object.values(exported).flatMap((value) => (Array.isArray(value) ? systemsIn(value) : []));
  const placeOf = ({ name, run }: System): number => {
    const literal = name.replace(/[^\w ]/g, '\\$&');
    const defined = text.search(new RegExp(`[sS]ystem\\d*\\(\\s*['"\`]${literal}['"\`]`));
    return [defined, text.indexOf(sourceOf(run)), text.length].find((place) => place >= 0) as number;
  };
  return [...new Set([...listed, ...systemsIn(exported).sort((a, b) => placeOf(a) - placeOf(b))])];
}

export async function loadScene(path: string): Promise<Scene> {
  if (!existsSync(path)) throw badScene(path, 'does not exist.');
  if (!statSync(path).isFile()) throw badScene(path, 'is not a file.');
  const file = /\.([cm]?ts|tsx)$/.test(path) ? await compile(path) : path;
  const url = pathToFileURL(file);
  const exported = await import(url.href).catch((error) => {
    throw badScene(path, `failed to load: ${messageOf(error)}`);
  });
  if (typeof exported.default !== 'function') {
    throw badScene(path, 'must export by default a function that fills the registry it is given.');
  }
  const systems = inWrittenOrder(exported, readFileSync(file, 'utf8'));
  return {
    url,
    async setUp(registry: Registry): Promise<void> {
      try {
        await exported.default(registry);
        const added = new Set(registry.explain().map(({ name }) => name));
        for (const system of systems) if (!added.has(system.name)) registry.addSystem(system);
      } catch (error) {
        throw badScene(path, `failed while filling the registry: ${messageOf(error)}`);
      }
      if (registry.explain().length === 0)
        throw badScene(path, 'has no systems. Export them, or add them in its function.');
    },
  };
}

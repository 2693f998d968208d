import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const manifest = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));

/** The source of a built file: `dist/a.js` comes from package a's `index.ts`, and `dist/a-b.js` from its `b.ts`. */
export function sourceOf(built) {
  const [, folder, file = 'index'] = /dist\/(\w+)(?:-(\w+))?\.js$/.exec(built);
  return `${root}packages/${folder}/src/${file}.ts`;
}

/** Every entry's import name and source file, as one platform resolves them. */
export function sourceAliases(platform) {
  const entries = Object.entries(manifest.exports).filter(([, target]) => target.default);
  return Object.fromEntries(
    entries.map(([path, target]) => [manifest.name + path.slice(1), sourceOf(target[platform] ?? target.default)]),
  );
}

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { root } from '../scripts/entries.js';
import { pages } from './support/markdown.ts';

const read = (path) => readFileSync(root + path, 'utf8');
const sources = readdirSync(`${root}packages`, { recursive: true })
  .map((path) => `packages/${path.replaceAll('\\', '/')}`)
  .filter((path) => /^packages\/\w+\/src\/.*\.ts$/.test(path));

/** `[importer, imported]`, types included. A file of the project is named by its path, and anything else as written. */
const imports = sources.flatMap((file) =>
  [...read(file).matchAll(/^(?:import|export) [^;]*?from '(.+)';$|\bimport\('(.+?)'\)/gm)].map(([, from, dynamic]) => {
    const name = from ?? dynamic;
    return [file, name.startsWith('.') ? posix.join(posix.dirname(file), name).replace(/\.js$/, '.ts') : name];
  }),
);
const packageOf = (path) => (path.startsWith('packages/') ? path.split('/')[1] : path.replace(/^node:.*/, 'node'));

// The picture in docs/architecture.md.
const MAY_IMPORT = {
  base: [],
  signal: ['base'],
  state: ['base'],
  kit: ['base', 'core'],
  core: ['base', 'signal'],
  source: ['base', 'core', 'acorn'],
  parallel: ['base', 'core', 'source', 'comlink', 'node'],
  simd: ['base', 'core', 'source', 'acorn'],
  plugin: ['base', 'core', 'acorn', 'magic-string', 'unplugin', 'node', 'esbuild', 'vite'],
  snapshot: ['base', 'core'],
  react: ['core', 'react'],
  profile: ['base', 'core', 'parallel', 'source', 'simd', 'acorn', 'node', 'esbuild'],
};
const CORE_LAYERS = [
  'memory',
  'schema',
  'access',
  'storage',
  'query',
  'packing',
  'outer',
  'kernel',
  'world',
  'commands',
  'neighbours',
  'system',
  'execution',
  'plan',
  'schedule',
  'hierarchy',
  'registry',
  'persistence',
];
const PERSISTENCE = 'packages/core/src/persistence/';

describe('imports', () => {
  const crossing = imports.filter(([from, to]) => packageOf(from) !== packageOf(to));

  it('flow one way between packages', () => {
    expect(crossing.length).toBeGreaterThan(50);
    expect(crossing.filter(([from, to]) => !MAY_IMPORT[packageOf(from)].includes(packageOf(to)))).toEqual([]);
  });

  it('reach another package only through its entries or its internal.ts', () => {
    const inner = crossing.filter(
      ([, to]) => to.startsWith('packages/') && !/\/src\/(index|node|internal|persistence\/index)\.ts$/.test(to),
    );
    expect(inner).toEqual([]);
  });

  it('bring snapshot nothing of core but its public API and its persistence folder', () => {
    const reached = crossing.filter(([from, to]) => packageOf(from) === 'snapshot' && packageOf(to) === 'core');
    expect(new Set(reached.map(([, to]) => to))).toEqual(
      new Set(['packages/core/src/index.ts', `${PERSISTENCE}index.ts`]),
    );
  });

  it("lead into core's persistence folder only from snapshot", () => {
    const entering = imports.filter(([from, to]) => to.startsWith(PERSISTENCE) && !from.startsWith(PERSISTENCE));
    expect(new Set(entering.map(([from]) => packageOf(from)))).toEqual(new Set(['snapshot']));
  });

  it("keep core's stores, tables and heap out of what the persistence folder declares and exports", () => {
    const face = [`${PERSISTENCE}index.ts`, `${PERSISTENCE}interfaces.ts`];
    const inner = /\/(world\/\w+|registry\/\w+|storage\/(entities|pages|slots|space|stores?)|memory\/heap)\.ts$/;
    expect(sources).toEqual(expect.arrayContaining(face));
    expect(imports.filter(([from, to]) => face.includes(from) && inner.test(to))).toEqual([]);
  });

  it("form no cycle among a package's folders", () => {
    // A file at the top of `src` counts as a part of its own, since a cycle may go through one.
    const partOf = (path) => /^packages\/\w+\/src\/[^/]+\/?/.exec(path)?.[0];
    const steps = imports.map((pair) => pair.map(partOf)).filter(([from, to]) => to && from !== to);
    const reachedFrom = (start) => {
      const reached = new Set([start]);
      for (const part of reached) for (const [from, to] of steps) if (from === part) reached.add(to);
      return reached;
    };
    const leaving = new Map(steps.filter(([from]) => from.endsWith('/')).map((step) => [step.join(' needs '), step]));
    expect(leaving.size).toBeGreaterThan(50);
    expect([...leaving].filter(([, [from, to]]) => reachedFrom(to).has(from)).map(([text]) => text)).toEqual([]);
  });

  it("flow one way between core's folders", () => {
    const layerOf = (path) => CORE_LAYERS.indexOf(/^packages\/core\/src\/(\w+)\//.exec(path)?.[1]);
    const upward = imports.filter(([from, to]) => layerOf(from) >= 0 && layerOf(to) > layerOf(from));
    expect(upward).toEqual([]);
  });
});

describe('the manual', () => {
  it('lists the error codes that the source has, and no others', () => {
    const words = sources.flatMap((file) => [...read(file).matchAll(/'([A-Z]+_[A-Z_]+)'/g)].map(([, word]) => word));
    const used = words.filter((word) => word !== 'NULL_ENTITY');
    const listed = [...read('docs/errors.md').matchAll(/^\| `([A-Z_]+)` \|/gm)].map(([, code]) => code);
    expect(listed.sort()).toEqual([...new Set(used)].sort());
  });

  it('links only to files and headings that exist', () => {
    const anchorsOf = (page) =>
      [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w\- ]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = pages().flatMap((page) =>
      [
        ...read(page)
          .replace(/```[\s\S]*?```|`.*?`/g, '')
          .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g),
      ]
        .filter(([, file, anchor]) => {
          const target = file ? posix.join(posix.dirname(page), file) : page;
          return !existsSync(root + target) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
    );
    expect(broken).toEqual([]);
  });

  it("has every page in the README's table", () => {
    expect(pages().filter((page) => page !== 'README.md' && !read('README.md').includes(`(${page})`))).toEqual([]);
  });
});

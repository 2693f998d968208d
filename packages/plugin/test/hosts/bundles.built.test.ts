import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import silva from 'silva-ecs/plugin';
import * as vite from 'vite';
import { describe, expect, it } from 'vitest';
import webpack from 'webpack';
import { root } from '../../../../scripts/entries.js';
import { run } from '../../../../test/support/package.ts';
import { folderWith } from '../support.ts';

function project(files) {
  const cwd = folderWith({ 'package.json': '{ "type": "module" }', ...files });
  mkdirSync(join(cwd, 'node_modules'), { recursive: true });
  symlinkSync(root, join(cwd, 'node_modules/silva-ecs'), 'junction');
  for (const name of ['three', 'gl-matrix'])
    symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  return cwd;
}

/** Each writes a minified `out/main.js` with its source map. */
const BUNDLERS = {
  esbuild: (cwd, entry, plugins) =>
    esbuild.build({
      absWorkingDir: cwd,
      entryPoints: [entry],
      outfile: 'out/main.js',
      bundle: true,
      format: 'esm',
      minify: true,
      sourcemap: true,
      plugins,
    }),
  vite: (cwd, input, plugins) =>
    vite.build({
      root: cwd,
      configFile: false,
      logLevel: 'error',
      plugins,
      build: {
        outDir: 'out',
        sourcemap: true,
        rolldownOptions: { input: join(cwd, input), output: { entryFileNames: 'main.js' } },
      },
    }),
  webpack: (cwd, entry, plugins) =>
    new Promise((resolve, reject) => {
      const output = { path: join(cwd, 'out'), filename: 'main.js' };
      const options = { mode: 'production', context: cwd, entry: `./${entry}`, output, devtool: 'source-map', plugins };
      webpack(options, (error, stats) => (error || stats.hasErrors() ? reject(error ?? `${stats}`) : resolve(stats)));
    }),
};

async function bundle(tool, cwd, entry, plugins = [silva[tool]()]) {
  await BUNDLERS[tool](cwd, entry, plugins);
  return readFileSync(join(cwd, 'out/main.js'), 'utf8');
}

const node = async (cwd, ...args) => (await run(process.execPath, ['--enable-source-maps', ...args], { cwd })).stdout;
const REGISTER = ['--import', 'silva-ecs/register'];
const HAS_RECORD = "(fn) => Symbol.for('silva-ecs' + globalThis.String('.uses')) in fn";

describe('a thrown error is mapped to its place', () => {
  const source = (type) => `const text${type} = process.argv[1];
class Failure extends Error {}
const pick = () => text, fail = (x${type}) => { if (pick()) throw new Failure(x); };
try { fail(text); } catch (error) { console.log(error.stack.split('\\n')[1], (${HAS_RECORD})(fail)); }`;
  const place = (name, type) =>
    new RegExp(`${name}:3:${source(type).split('\n')[2].indexOf('new Failure') + 1}\\)? true`);

  it.each([
    ['esbuild', 'main.js', ''],
    ['esbuild', 'main.ts', ': string'],
    ['vite', 'main.ts', ': string'],
    ['webpack', 'main.js', ''],
  ])('by %s, in %s', async (tool, name, type) => {
    const cwd = project({ [name]: source(type) });
    await bundle(tool, cwd, name);
    expect(await node(cwd, 'out/main.js')).toMatch(place(name, type));
  });

  it.each(['main.js', 'main.cjs'])('by Node, in %s', async (name) => {
    expect(await node(project({ [name]: source('') }), ...REGISTER, name)).toMatch(place(name, ''));
  });

  it.each([true, 'inline'])('by Node, through an earlier map: %s', async (sourcemap) => {
    const cwd = project({ 'src/main.ts': source(': string') });
    await esbuild.build({ absWorkingDir: cwd, entryPoints: ['src/main.ts'], outdir: 'out', minify: true, sourcemap });
    expect(await node(cwd, ...REGISTER, 'out/main.js')).toMatch(place('src/main.ts', ': string'));
  });
});

describe.each(Object.keys(BUNDLERS))('%s', (tool) => {
  it('still drops unused functions, classes, objects and members of namespaces', async () => {
    const cwd = project({
      'tools.js': `const table = ['UNUSED'], k = Math.random();
        export const used = (x) => x * k;
        export const arrow = () => table, object = { method() { return table; }, property: () => table };
        export function declared() { return arrow(); }
        export class Unused { method() { return declared(); } }`,
      'barrel.js': "export * as tools from './tools.js';",
      'direct.js': "import * as tools from './tools.js'; globalThis.run = (x) => tools.used(x);",
      'indirect.js': "import { tools } from './barrel.js'; globalThis.run = (x) => tools.used(x);",
    });
    // esbuild keeps all of a namespace that is exported, with or without the plugin.
    for (const entry of tool === 'esbuild' ? ['direct.js'] : ['direct.js', 'indirect.js']) {
      const code = await bundle(tool, cwd, entry);
      expect(code).toContain('silva-ecs.uses');
      expect(code).not.toContain('UNUSED');
    }
  });

  it('leaves excluded files alone', async () => {
    const cwd = project({ 'main.js': 'const k = Math.random(); globalThis.run = () => k;' });
    expect(await bundle(tool, cwd, 'main.js', [silva[tool]({ exclude: /main\.js$/ })])).not.toContain('silva');
    expect(() => silva[tool]({ exclude: 'main.js' })).toThrow(/exclude takes a regular expression/);
    expect(() => silva[tool](/main/)).toThrow('Pass { exclude: /main/ }');
    expect(() => silva[tool]({ include: /main/ })).toThrow(`silva.${tool}() has no option "include"`);
  });
});

it.each(['esbuild', 'vite'])('%s keeps no more of three.js than without the plugin', async (tool) => {
  const cwd = project({ 'main.js': "import { Vector3 } from 'three'; console.log(new Vector3(3, 4).length());" });
  const classesIn = (code) => code.match(/\bclass\b[\w$ ]*\{/g).length;
  const without = await bundle(tool, cwd, 'main.js', []);
  const code = await bundle(tool, cwd, 'main.js');
  expect(code).toContain('static silva$uses');
  expect(classesIn(code)).toBe(classesIn(without));
  expect(code.length / without.length).toBeLessThan(1.15);
  expect(await node(cwd, 'out/main.js')).toBe('5\n');
});

describe('under esbuild', () => {
  it("the project's TypeScript and JSX settings hold, and types stay out of lists", async () => {
    const cwd = project({
      'base.json': '{ "compilerOptions": { "jsxFactory": "h", "useDefineForClassFields": false } }',
      'tsconfig.json': '{ "extends": "./base.json" }',
      'types.ts': 'export interface Shape { x: number } export const enum Kind { A = 4 }',
      'barrel.ts': "export { Shape, Kind } from './types'; const k = Math.PI; export const pi = () => k;",
      'main.tsx': `import { Kind, Shape } from './barrel';
        declare const absent: number;
        class Empty { x?: number }
        const h = (tag: string) => tag;
        const f = (s?: Shape) => [<b />, Kind.A, typeof absent, Object.keys(new Empty())];
        console.log(JSON.stringify(f()), (${HAS_RECORD})(f));`,
    });
    await bundle('esbuild', cwd, 'main.tsx');
    expect(await node(cwd, 'out/main.js')).toBe('["b",4,"undefined",[]] true\n');
  });

  it('a syntax error is reported in the words of esbuild', async () => {
    const cwd = project({ 'main.ts': 'const = 1;' });
    const options = { absWorkingDir: cwd, entryPoints: ['main.ts'], write: false, logLevel: 'silent' };
    await expect(esbuild.build({ ...options, plugins: [silva.esbuild()] })).rejects.toThrow(/main\.ts:1:6: ERROR/);
  });
});

describe('under Node', () => {
  it('modules in a cycle of imports can call each other before they have run', async () => {
    const cwd = project({
      'a.js': "import './b.js'; export const late = 1; export function make(k) { return (x) => x ? late : k; }",
      'b.js': "import { make } from './a.js'; console.log(make(7)(0));",
    });
    expect(await node(cwd, ...REGISTER, 'a.js')).toBe('7\n');
  });

  it('SILVA_EXCLUDE leaves files alone', async () => {
    const cwd = project({ 'main.js': `const k = 1, f = () => k; console.log(String((${HAS_RECORD})(f)));` });
    const withExclude = (SILVA_EXCLUDE) =>
      run(process.execPath, [...REGISTER, 'main.js'], { cwd, env: { SILVA_EXCLUDE } });
    expect([(await withExclude('other')).stdout, (await withExclude('ma.n')).stdout]).toEqual(['true\n', 'false\n']);
  });

  it('a pool starts, and its workers have the records too', async () => {
    const cwd = project({
      'systems.js': `import { component, f32, system } from 'silva-ecs';
        const SPEED = 2, step = (x) => x + SPEED;
        if (!(${HAS_RECORD})(step)) throw new Error('no record');
        export const Position = component('Position', { x: f32 });
        export const Move = system('Move', [Position], (p) => { p.x = step(p.x); });`,
    });
    writeFileSync(
      join(cwd, 'main.js'),
      `import { Registry } from 'silva-ecs';
      import { startWorkers } from 'silva-ecs/parallel';
      import { Move } from './systems.js';
      const registry = new Registry();
      registry.addSystem(Move);
      const pool = await startWorkers(registry, { module: new URL('./systems.js', import.meta.url), workers: 1 });
      console.log(String(pool.size));
      await pool.stop();`,
    );
    expect(await node(cwd, ...REGISTER, 'main.js')).toBe('1\n');
  });
});

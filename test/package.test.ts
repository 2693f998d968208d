import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { root, sourceAliases } from '../scripts/entries.js';
import { tsc } from '../scripts/types.js';
import { pages, samplesOf } from './support/markdown.ts';
import { installPackage, packPackage, run } from './support/package.ts';

const tool = (name) => join(root, 'node_modules/.bin', name);

describe('the packed package', () => {
  let tarball = '';
  let cwd = '';
  beforeAll(async () => {
    tarball = await packPackage();
    cwd = await installPackage(tarball, 'typescript@5');
    mkdirSync(join(cwd, 'node_modules/@types'));
    for (const name of ['node', 'react', 'ws']) {
      symlinkSync(join(root, 'node_modules/@types', name), join(cwd, 'node_modules/@types', name), 'junction');
    }
  });

  /** What a compiler says of the sources under one folder of the consumer: nothing, if they are right. */
  async function complaints(compiler, folder, options) {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      target: 'es2022',
      module: 'nodenext',
      types: ['node'],
      ...options,
    };
    writeFileSync(join(cwd, folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    const { stdout, code = 0 } = await run(process.execPath, [compiler, '-p', folder], { cwd }).catch((error) => error);
    return code === 0 ? stdout : stdout || `exit code ${code}`;
  }

  function write(folder, files) {
    mkdirSync(join(cwd, folder), { recursive: true });
    for (const { name, code } of files) writeFileSync(join(cwd, folder, name), code);
  }

  it('passes publint', async () => {
    const { stdout } = await run(tool('publint'), ['run', tarball, '--strict']);
    expect(stdout).toContain('All good');
  });

  it('passes @arethetypeswrong/cli', async () => {
    const { stdout } = await run(tool('attw'), [tarball, '--profile', 'esm-only', '--no-definitely-typed']);
    expect(stdout).toContain('silva-ecs/parallel');
  });

  describe.each([
    ['TypeScript 7', () => tsc],
    ['TypeScript 5', () => join(cwd, 'node_modules/typescript/bin/tsc')],
  ])('under %s', (_, compiler) => {
    it.each([
      ['a Node project', { lib: ['es2022'] }],
      ['a bundled page', { module: 'esnext', moduleResolution: 'bundler', lib: ['es2022', 'dom'], types: [] }],
    ])('has types that resolve and check in %s', async (_, options) => {
      const imports = Object.keys(sourceAliases('node')).map((entry, n) => `export * as entry${n} from '${entry}';\n`);
      const use = `import { component, f32, read, Registry } from 'silva-ecs';
        // @ts-expect-error The reference is read-only, which shows that the types are not "any".
        new Registry().view(read(component('A', { x: f32 }))).each((a) => { a.x = 1; });`;
      write('entries', [{ name: 'main.ts', code: imports.join('') + use }]);
      expect(await complaints(compiler(), 'entries', options)).toBe('');
    });

    it('refuses wrong patches and increments', async () => {
      cpSync(join(root, 'packages/core/test/commands/fixtures'), join(cwd, 'commands'), { recursive: true });
      expect(await complaints(compiler(), 'commands', { lib: ['es2022'] })).toBe('');
    });

    it('gives every filter one type, which anyOf takes', async () => {
      cpSync(join(root, 'packages/core/test/query/fixtures'), join(cwd, 'query'), { recursive: true });
      expect(await complaints(compiler(), 'query', { lib: ['es2022'] })).toBe('');
    });

    it("takes a module's exports as definitions, and codecs with or without map", async () => {
      cpSync(join(root, 'packages/snapshot/test/fixtures/types'), join(cwd, 'loading'), { recursive: true });
      expect(await complaints(compiler(), 'loading', { lib: ['es2022'] })).toBe('');
    });

    it('types others, nearby and parent from their terms', async () => {
      cpSync(join(root, 'packages/core/test/neighbours/fixtures'), join(cwd, 'neighbours'), { recursive: true });
      expect(await complaints(compiler(), 'neighbours', { lib: ['es2022'] })).toBe('');
    });
  });

  it("type-checks the docs' samples", async () => {
    for (const page of pages()) write(join('samples', page), samplesOf(join(root, page)));
    const options = { lib: ['esnext', 'dom'], target: 'esnext', moduleDetection: 'force', skipLibCheck: true };
    expect(await complaints(tsc, 'samples', options)).toBe('');
  });

  it('type-checks the examples', async () => {
    const filter = (path) => path !== join(root, 'examples/survivors');
    cpSync(join(root, 'examples'), join(cwd, 'examples'), { recursive: true, filter });
    const options = { lib: ['esnext', 'dom'], target: 'esnext', skipLibCheck: true };
    expect(await complaints(tsc, 'examples', options)).toBe('');
  });

  it('type-checks the game, with its own options and libraries', async () => {
    cpSync(join(root, 'examples/survivors'), join(cwd, 'game'), { recursive: true });
    mkdirSync(join(cwd, 'game/node_modules/@types'), { recursive: true });
    for (const name of ['vite', '@types/three', '@types/react-dom']) {
      symlinkSync(join(root, 'node_modules', name), join(cwd, 'game/node_modules', name), 'junction');
    }
    const { compilerOptions } = JSON.parse(readFileSync(join(cwd, 'game/tsconfig.json'), 'utf8'));
    expect(await complaints(tsc, 'game', compilerOptions)).toBe('');
  });
});
